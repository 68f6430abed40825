/** When in doubt, quieter. All on the virtual clock. */
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { VIRTUAL_DAC } from '../../core/output/virtual-dac.ts';
import { listOutputs } from '../../core/playback/output-list.ts';
import { Outputs } from '../../core/playback/outputs.ts';
import { findMissingDrive } from '../../core/playback/transport/missing-drive.ts';
import { processDac } from '../support/live-player.ts';
import { scratchFolder } from '../support/scratch.ts';
import { toDb } from '../support/spectrum.ts';
import { pcmFormat } from '../support/targets.ts';
import { needsTestDac, pcmOf } from '../support/test-dac.ts';
import { virtualPlayer } from '../support/virtual-player.ts';

const DEVICE = 'dac_192k';
const format = pcmFormat(44100, 24);
/** A steady level of -30 dB. */
const track = (path, seconds) => ({
  format,
  samples: new Int32Array(seconds * 88200).fill(Math.round(2 ** 23 * 10 ** -1.5) * 256),
  info: { ref: { path }, container: 'wav', codec: 'pcm', format, seconds, tags: {} },
});
const peakOf = (take) => pcmOf(take).reduce((peak, sample) => Math.max(peak, sample));
const loudestDb = (takes) => Math.round(toDb(Math.max(...takes.map(peakOf)) / 2 ** 31));

async function playing(profile, parts, tracks = [track('a', 20)]) {
  const rig = await virtualPlayer(parts);
  rig.outputs.updateProfile(DEVICE, { volume: 'software', volumeDb: -20, ...profile });
  rig.outputs.select(DEVICE);
  for (const each of tracks) rig.rig.offer(each.info.ref.path, each);
  await rig.settle(
    rig.player.add(
      tracks.map(({ info }) => ({ info })),
      { when: 'now' },
    ),
  );
  await rig.rig.run(1);
  const finish = async () => {
    await rig.rig.run(1);
    await rig.settle(rig.player.close());
    return rig.rig.takes;
  };
  return { ...rig, finish, stored: join(rig.home, 'outputs.json') };
}

describe('when in doubt, quieter', needsTestDac, () => {
  const slips = {
    'a stray comma': (text) => text.replace(/}\s*$/, ',}'),
    'a misspelt field': (text) => text.replace('volumeDb', 'volumeDB'),
    'an empty file': () => '',
  };
  for (const [name, slip] of Object.entries(slips)) {
    test(`${name} in outputs.json stops play, now and at the next start, until it is mended`, async () => {
      const { player, outputs, settle, finish, stored, home, notices } = await playing();
      const text = readFileSync(stored, 'utf8');
      writeFileSync(stored, slip(text));
      await settle(outputs.refresh());
      assert.partialDeepStrictEqual(player.status(), { state: 'paused', device: DEVICE, problem: { code: 'damaged' } });
      assert.match(notices.join(), /outputs\.json/);
      await assert.rejects(settle(player.resume()), /outputs\.json/);
      await assert.rejects(new Outputs(home, () => {}).target(), /outputs\.json/);
      assert.equal(readFileSync(stored, 'utf8'), slip(text));
      writeFileSync(stored, text);
      await settle(player.resume());
      const takes = await finish();
      assert.deepEqual([takes.map(({ device }) => device), loudestDb(takes)], [[DEVICE, DEVICE], -50]);
    });
  }

  const losses = {
    'outputs.json is deleted': ({ stored, outputs }) => (rmSync(stored), outputs.refresh()),
    'the profile is forgotten': ({ outputs }) => outputs.forgetProfile(DEVICE),
    "someone else's profile is imported": ({ outputs }) =>
      outputs.importProfile(DEVICE, Buffer.from(outputs.exportProfile('dac_384k')), 'theirs.json'),
  };
  for (const [name, lose] of Object.entries(losses)) {
    test(`the music gets no louder when ${name}`, async () => {
      const rig = await playing();
      await rig.settle(lose(rig));
      assert.equal(loudestDb(await rig.finish()), -50);
    });
  }

  test('ReplayGain that arrives in mid-track waits for the next, through a change of volume and a seek', async () => {
    const analyses = [];
    const loudness = { known: () => analyses[0], recall: async () => {} };
    const { player, outputs, settle, finish, rig } = await playing({ replayGain: 'track' }, { loudness });
    analyses.push({ loudnessLufs: -33, peak: 0.04 });
    await settle(outputs.setVolume(-21));
    await rig.run(1);
    await settle(player.seek(5));
    assert.equal(loudestDb(await finish()), -50);
  });

  test('only what was heard counts towards a play', async () => {
    const { player, settle, rig, finish } = await playing({}, {}, [track('long', 20), track('short', 1)]);
    const played = [];
    player.on('played', ({ title }) => played.push(title));
    await settle(player.seek(19));
    await rig.run(3);
    await finish();
    assert.deepEqual(played, ['short']);
  });

  test('a DAC that is plugged in again is noticed', async (t) => {
    const { player, outputs, settle, rig, finish } = await playing();
    t.after(() => processDac().plugIn(DEVICE));
    processDac().unplug(DEVICE);
    rig.unplugged = true;
    await rig.run(0.5);
    await settle(outputs.refresh());
    assert.partialDeepStrictEqual(player.status(), { problem: { code: 'device-gone' }, deviceBack: false });
    processDac().plugIn(DEVICE);
    await settle(outputs.refresh());
    assert.partialDeepStrictEqual(player.status(), { state: 'paused', deviceBack: true });
    await finish();
  });
});

test('an output that was not chosen, or whose profile was lost, starts at a low software volume', () => {
  const card = { ...VIRTUAL_DAC, id: 'card', name: 'Card', backend: 'alsa', link: 'direct' };
  const levelOf = (stored) => {
    const { id, profile } = listOutputs([card, VIRTUAL_DAC], {
      version: 1,
      chosen: null,
      profiles: {},
      ...stored,
    }).find(({ current }) => current);
    return [id, profile.volume, profile.volumeDb];
  };
  assert.deepEqual(levelOf({}), ['card', 'software', -20]);
  assert.deepEqual(levelOf({ chosen: card, profilesWereLost: true }), ['card', 'software', -20]);
  assert.deepEqual(levelOf({ profiles: { card: { confirmed: { dop: 64 } } } }), ['card', 'fixed', 0]);
  assert.deepEqual(levelOf({ chosen: card }), ['card', 'fixed', 0]);
});

test(
  'a drive that has gone is told from a file or an album that has',
  { skip: process.platform === 'win32' },
  async () => {
    const root = scratchFolder();
    const at = (path) => join(root, path);
    for (const folder of ['Music/Kept', 'Music/Mounted', 'mnt']) mkdirSync(at(folder), { recursive: true });
    symlinkSync(at('nowhere'), at('Music/Linked'));
    const driveOf = async (file) =>
      (await findMissingDrive(at(file), ['Music', 'mnt', 'USB/Music'].map(at)))?.slice(root.length + 1);
    const expected = {
      'Music/Kept/1.dsf': undefined,
      'Music/Deleted/Album/1.dsf': undefined,
      'Music/Mounted/Album/1.dsf': 'Music/Mounted',
      'Music/Linked/Album/1.dsf': 'Music/Linked',
      'mnt/1.dsf': 'mnt',
      'USB/Music/Album/1.dsf': 'USB',
      'Outside/Album/1.dsf': 'Outside',
    };
    for (const [file, drive] of Object.entries(expected)) assert.equal(await driveOf(file), drive, file);
  },
);
