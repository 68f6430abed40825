import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { zipSync } from 'fflate';
import { filterHeadroomDb } from '../../core/dsp/convolution/filter.ts';
import { chooseResponse } from '../../core/dsp/convolution/fit-filter.ts';
import { OnebitError } from '../../core/errors.ts';
import { parseEqFile, readEqFile } from '../../core/formats/eq-file.ts';
import { parseConvolverConfig } from '../../core/formats/filter/convolver-config.ts';
import { readFilter } from '../../core/formats/filter/read-filter.ts';
import { soundProfileSchema } from '../../core/output/sound-profile-schema.ts';
import { FilterStore } from '../../core/playback/filter-store.ts';
import { dsdTone } from '../support/click.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { floatWav, responseAt } from '../support/filters.ts';
import { wavFile } from '../support/pcm-files.ts';
import { scratchFolder } from '../support/scratch.ts';
import { sine, toDb } from '../support/spectrum.ts';

/** Writes the files into a new folder, and gives the path of the first. */
function saved(files) {
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return join(folder, Object.keys(files)[0]);
}

const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes)])));
const read = async (files, rate) => (await readFilter(saved(files), rate)).filter;
const shape = ({ rate, routes }) => [
  rate,
  ...routes.map(({ input, output, taps }) => `${input}>${output} ${taps.join()}`),
];
const TAPS = [0.5, -0.25, 0.125];
const raw = (Kind, taps = TAPS) => Buffer.from(Kind.from(taps).buffer);

test('each kind of file gives the same taps, which are never normalised', async () => {
  const forms = {
    'a.wav': floatWav([TAPS], 48000, 32),
    'whole numbers.WAV': wavFile(
      Int32Array.from(TAPS, (tap) => tap * 2 ** 31),
      { rate: 48000, channels: 1 },
    ),
    'Cor1L48.dbl': raw(Float64Array),
    'drc 2 48000.pcm': raw(Float32Array),
    'rePhase 48k.txt': '\ufeff0.5\r\n-2.5E-1\r\n\r\n0,125\r\n0\r\n',
    'rew.txt':
      '* Impulse Response data\n3 // Response length\n2.0833333333333333E-5 // Sample interval (seconds)\n* Data start\n0.5\n-0.25\n0.125\n',
  };
  for (const [name, bytes] of Object.entries(forms))
    assert.deepEqual((await read({ [name]: bytes })).responses.map(shape), [[48000, '0>0 0.5,-0.25,0.125']], name);
  assert.equal((await read({ 'room.dbl': raw(Float64Array) }, 96000)).responses[0].rate, 96000);
});

test('headroom is the highest gain into one output, and none below 0 dB', async () => {
  const headroom = async (channels) => filterHeadroomDb((await read({ 'a.wav': floatWav(channels, 8000) })).ref);
  assert.equal(
    await headroom([
      [0.5, 0.5],
      [1, 0],
    ]),
    0,
  );
  assert.ok(
    Math.abs(
      (await headroom([
        [0.5, 0],
        [1, -3],
      ])) + toDb(4),
    ) < 1e-9,
  );
  assert.ok(Math.abs((await headroom([[1], [0], [0.5], [1]])) + toDb(1.5)) < 1e-9);
  const ringing = sine(8000, 8000, 1000.1, { amplitude: 0.001 });
  assert.ok(Math.abs((await headroom([ringing])) + toDb(responseAt(ringing, 8000, 1000.1).gain)) < 0.01);
});

test('four channels are true stereo, unless the music has four', async () => {
  const { responses } = await read({ 'a.wav': floatWav([[0.1], [0.2], [0.3], [0.4]], 8000) });
  assert.deepEqual(shape(chooseResponse(responses, ['FL', 'FR'], 8000)), [
    8000,
    '0>0 0.1',
    '0>1 0.2',
    '1>0 0.3',
    '1>1 0.4',
  ]);
  assert.deepEqual(shape(chooseResponse(responses, ['FL', 'FR', 'BL', 'BR'], 8000)), [
    8000,
    '0>0 0.1',
    '1>1 0.2',
    '2>2 0.3',
    '3>3 0.4',
  ]);
});

test("a zip gives each rate its own file, or else a higher one's", async () => {
  const { responses, ref } = await read({
    'set.zip': zipOf({
      'set/Cor1R44.dbl': raw(Float64Array, [0.2]),
      'set/Cor1L44.dbl': raw(Float64Array, [0.1]),
      'set/b.wav': floatWav([[0.3], [0.4]], 96000),
      'set/read me.txt': 'Thank you',
      '__MACOSX/set/._b.wav': 'junk',
    }),
  });
  assert.deepEqual([ref.name, ref.rates], ['set.zip', [44100, 96000]]);
  const chosen = [44100, 48000, 352800].map((rate) => shape(chooseResponse(responses, ['FL', 'FR'], rate)));
  assert.deepEqual(chosen, [[44100, '0>0 0.1', '1>1 0.2'], ...Array(2).fill([96000, '0>0 0.3', '1>1 0.4'])]);
});

const CONFIG =
  '8000 2 2 0\n0 0.125\n0 0\nC:\\Filters\\Room.wav\n0\n0.0\n0.0\nroom.wav\n1\n1.0 -0.5\n1.0\nroom.wav\n0\n-0.99999\n0.25\n';
const ROOM = floatWav([[0.5], [0.25]], 8000);

test('a Convolver file gives its routes, weights and delays, however it was saved', async () => {
  const wanted = [[8000, '0>0 0.375', '1>1 0,0.25', '0>1 -0.125']];
  for (const files of [
    { 'a.cfg': CONFIG, 'room.wav': ROOM },
    { 'a.cfg': Buffer.from(`\ufeff${CONFIG.replaceAll('\n', ' \r\n\r\n')}`, 'utf16le'), 'room.wav': ROOM },
    { 'a.cfg': CONFIG.replace('0.125\n', '0,125\t'), 'room.wav': ROOM },
    { 'list.cfg': 'sub\\a.cfg\n', 'sub/a.cfg': CONFIG, 'sub/room.wav': ROOM },
    { 'a.zip': zipOf({ 'x/a.cfg': CONFIG, 'x/wide.cfg': '8000 2 4 0', 'y/ROOM.WAV': ROOM }) },
  ])
    assert.deepEqual((await read(files)).responses.map(shape), wanted);
});

test('what is not a filter, or is too large, is refused by name', async () => {
  for (const [files, message] of [
    [{ 'notes.txt': 'Preamp: -3 dB' }, /notes\.txt: it is not a filter, as line 1/],
    [{ 'a.wav': floatWav([[1, NaN]], 8000) }, /a\.wav: /],
    [{ 'a.wav': 'not audio' }, /a\.wav: /],
    [{ 'a.wav': floatWav([Array(900).fill(0.001)], 8000).subarray(0, 4000) }, /a\.wav: .*cut/],
    [{ 'a.wav': floatWav([[0, 0]], 8000) }, /a\.wav: .*only silence/],
    [{ 'a.wav': floatWav([sine(8000, 8000, 440)], 8000) }, /a\.wav: it seems to be a recording/],
    [{ 'a.wav': floatWav([new Float64Array(96001)], 8000) }, /a\.wav: it is too long.*1,048,576 taps and 12 s/],
    [{ 'a.dsf': dsfFile(dsdTone(5000)) }, /a\.dsf: it is a DSD recording/],
    [{ 'room.dbl': raw(Float64Array) }, /room\.dbl: such a file does not say its rate/],
    [{ 'a48.dbl': 'words, not doubles......' }, /a48\.dbl: it is not a filter/],
    [{ 'a.zip': 'PK' }, /a\.zip: it is not a zip/],
    [{ 'a.zip': zipOf({ 'notes.txt': 'hello' }) }, /a\.zip: it holds no filter/],
    [{ 'a.zip': zipOf({ 'b.wav': 'junk' }) }, /^[^:]*a\.zip\/b\.wav: /],
    [{ 'a.zip': zipOf({ 'b.wav': ROOM, 'c.wav': ROOM }) }, /b\.wav: c\.wav is for the same rate/],
    [
      { 'a.zip': zipOf(Object.fromEntries(Array.from({ length: 257 }, (_, n) => [`${n}.wav`, '']))) },
      /at most 256 files/,
    ],
    [
      { 'a.zip': zipOf({ 'a.cfg': CONFIG.replace(/C:.*/, '../room.wav') }), 'room.wav': ROOM },
      /a\.cfg: it names .*not there/,
    ],
    [{ 'a.cfg': CONFIG.replace('2 2', '2 4') }, /a\.cfg: it takes 2 channels to 4/],
    [{ 'a.cfg': CONFIG.replace('1.0 ', '2.0 ') }, /a\.cfg: line 10: there is no channel 2/],
    [{ 'a.cfg': CONFIG.replace('8000', '44100'), 'room.wav': ROOM }, /a\.cfg: it is for 44100 Hz/],
    [{ 'a.cfg': 'a.cfg' }, /a\.cfg: it names no filter/],
  ])
    await assert.rejects(read(files), { name: 'OnebitError', message });
});

const edits = fc.array(fc.tuple(fc.nat(200), fc.nat(5), fc.string({ maxLength: 3 })), { maxLength: 3 });
const edited = (text, changes) =>
  changes.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), text);
const isRefusal = (error) => error instanceof OnebitError && /^a\.\w+: [^\n]+$/.test(error.message);

test('a damaged Convolver file gives channels that exist, or a one-line error', () => {
  const check = (changes) => {
    try {
      const { paths, speakers } = parseConvolverConfig(Buffer.from(edited(CONFIG, changes)), 'a.cfg');
      return paths
        .flatMap(({ inputs, outputs }) => [...inputs, ...outputs])
        .every(({ channel, gain }) => channel < speakers.length && Math.abs(gain) <= 1);
    } catch (error) {
      return isRefusal(error);
    }
  };
  fc.assert(fc.property(edits, check), { seed: 5, numRuns: 1000 });
});

test('the stored copy is the filter, and one that has changed is refused by name', async () => {
  const home = scratchFolder();
  const filter = await read({ 'a.cfg': CONFIG, 'room.wav': ROOM });
  const ref = await new FilterStore(home).save(filter);
  assert.deepEqual(new FilterStore(home).load(ref), filter);
  writeFileSync(join(home, 'filters', `${ref.id}.filter`), '\0', { flag: 'a' });
  assert.throws(() => new FilterStore(home).load(ref), /a\.cfg: Onebit's copy of this filter is missing or damaged/);
});

const PEAK = 'Filter: ON PK Fc 100 Hz Gain 3 dB Q 1\n';
const BAND = { type: 'peak', frequency: 100, gainDb: 3, q: 1 };
const SIDES = `Preamp: -3 dB\n${PEAK}Channel: L\nPreamp: -1.5 dB\n${PEAK}Delay: 2.5 ms\nChannel: 2\nDelay: 480 samples\nChannel: all\nDelay: 7 ms\n`;

test("Equalizer APO's Channel and Delay lines give each channel its own part", async () => {
  assert.deepEqual(await parseEqFile(Buffer.from(SIDES), 'a.txt'), {
    bands: [BAND],
    preampDb: -3,
    channels: {
      FL: { bands: [BAND], gainDb: -1.5, delayMs: 2.5, delaySamples: 0 },
      FR: { bands: [], gainDb: 0, delayMs: 0, delaySamples: 480 },
    },
    filter: null,
    warnings: [],
  });
  const included = await readEqFile(
    saved({ 'a.txt': `Channel: SUB\nInclude: more\\b.txt\n${PEAK}`, 'more/b.txt': `${PEAK}Channel: RL\n${PEAK}` }),
  );
  assert.deepEqual(
    Object.entries(included.channels).map(([speaker, { bands }]) => [speaker, bands.length]),
    [
      ['LFE', 2],
      ['BL', 1],
    ],
  );
  await assert.rejects(readEqFile(saved({ 'a.txt': 'Include: a.txt' })), /one includes itself/);
});

test('GraphicEQ is straight over log frequency, holds its ends, and is minimum phase', async () => {
  const { filter } = await parseEqFile(Buffer.from('GraphicEQ: 100 -6; 400 2,5; 10000 -3'), 'a.txt');
  for (const { rate, routes } of filter.responses) {
    for (const [hertz, db] of [
      [20, -6],
      [200, -1.75],
      [2000, -0.25],
      [20000, -3],
    ])
      assert.ok(Math.abs(toDb(responseAt(routes[0].taps, rate, hertz).gain) - db) < 0.02, `${hertz} Hz`);
    assert.ok(routes[0].taps[0] > 0.7);
  }
  assert.ok(Math.abs(filter.ref.peakDb - 2.5) < 0.05);
});

test("Convolution lines go round the selected channels, each at its file's rate", async () => {
  const text = 'Channel: R L\nConvolution: room #1.wav\nChannel: L\nConvolution: C:\\half.wav\nConvolution: other.wav';
  const files = {
    'a.txt': text,
    'room #1.wav': ROOM,
    'half.wav': floatWav([[0, 0.5]], 8000),
    'other.wav': floatWav([[0.1]], 16000),
  };
  const { filter } = await readEqFile(saved(files));
  assert.deepEqual(filter.responses.map(shape), [
    [8000, '0>0 0,0.125', '1>1 0.5'],
    [16000, '0>0 0.1', '1>1 1'],
  ]);
  await assert.rejects(parseEqFile(Buffer.from(text), 'a.txt'), /a\.txt: line 2: it needs room #1\.wav/);
});

test('a damaged equaliser file gives what a profile can store, or a one-line error', async () => {
  const storable = ({ bands, channels }) =>
    soundProfileSchema.partial().safeParse({ eqBands: bands, eqChannels: channels }).success;
  const check = (changes) => parseEqFile(Buffer.from(edited(SIDES, changes)), 'a.txt').then(storable, isRefusal);
  await fc.assert(fc.asyncProperty(edits, check), { seed: 6, numRuns: 400 });
});
