import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { expandPaths } from '../../core/formats/expand.ts';
import { playlistLines } from '../../core/formats/playlist-track.ts';
import { readPlaylist } from '../../core/formats/playlist.ts';
import { readableName } from '../../core/formats/raw-names.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { sacdImage } from '../support/sacd-image.ts';
import { folderOf, savedForms } from '../support/sheets.ts';
import { assertExact } from '../support/source-checks.ts';
import { latin1 } from '../support/tag-bytes.ts';

const dsd = randomBytes(64);
const song = (frames = {}) => dsfFile(dsd, { tag: id3Tag(frames) });
const marks = Object.entries({ Dawn: '00:00:00', Noon: '00:04:00', Dusk: '00:12:00' });
const area = {
  frames: [0, 1].map((seed) => randomBytes(2 * 4704, seed)),
  tracks: [0, 1].map((start) => ({ start, length: 1 })),
};
const at = folderOf({
  'cd.wav': wavFile(new Int32Array(24_000), { rate: 1000, channels: 1 }),
  'cd.cue': `TITLE Dawn\nFILE "cd.wav" WAVE\n${marks.map(([title, time], index) => `TRACK ${index + 1} AUDIO\nTITLE ${title}\nINDEX 01 ${time}\n`).join('')}`,
  'disc.iso': sacdImage({ stereo: area, multichannel: area }),
  'R & é 100%.dsf': song(),
});

async function listed(folder, name = '') {
  const { tracks, problems } = await expandPaths([folder(name)]);
  const label = ({ ref }) =>
    [readableName(relative(folder(), ref.path)), ref.area, ref.track].filter(Boolean).join(' ');
  return [...tracks.map(label), ...problems.map((line) => line.replaceAll(`${folder()}/`, ''))];
}

function played(text, name = 'list.m3u') {
  writeFileSync(at(name), text);
  return listed(at, name);
}

const xspf = (...tracks) =>
  `<?xml version="1.0"?>\n<playlist xmlns="http://xspf.org/ns/0/" xmlns:vlc="v">\n<trackList>${tracks.map((track) => `<track>${track}</track>`).join('\n')}</trackList></playlist>`;

test("one track of an image is found in each player's way of naming it", async () => {
  const forms = [
    'cd.cue/track0002',
    `cue://${at('cd.cue')}/2`,
    `cue://${at('cd.cue')}#2`,
    `${pathToFileURL(at('cd.cue')).href}?2`,
    `${pathToFileURL(at('cd.wav')).href}#4-12.0`,
    'cd.wav#t=4,12',
    '#EXTVLCOPT:start-time=4\n#EXTVLCOPT:stop-time=12\ncd.wav',
    '#EXT-KX-OFFSET:4000,12000\ncd.wav',
    '#EXTINF:8,Noon\n#EXT-KX-OFFSET:300,900\ncd.wav',
    '#EXTINF:-1,Trio - Noon\ncd.wav',
    '#EXTINF:8,\ncd.cue',
    `${playlistLines({ path: '', track: 2 }).join('\n')}\ncd.cue`,
    '[playlist]\nFile1=cd.wav\nTitle1=noon',
    xspf('<location>cd.wav</location><trackNum>2</trackNum>'),
    xspf(
      '<location>cd.wav</location><extension><vlc:id>0</vlc:id><vlc:option>start-time=4.000</vlc:option></extension>',
    ),
    xspf('<location>cd.wav</location><meta rel="seg-start">4000</meta>'),
  ];
  for (const form of forms) assert.deepEqual(await played(form), ['cd.cue 2'], form);
  assert.deepEqual(await played('disc.iso/MC_AUDIO__TRACK002.iso\n#ONEBIT-TRACK:1,stereo\ndisc.iso'), [
    'disc.iso multichannel 2',
    'disc.iso stereo 1',
  ]);
  assert.deepEqual(await played('disc.iso/disc-2.sacdstream'), ['disc.iso stereo 2']);
  assert.deepEqual(await played('cd.cue/track0009\ncd.cue/track0001'), ['cd.cue 1', 'list.m3u: cd.cue has no track 9']);
});

test('an image that is named once for each track plays once, and one that is named whole plays whole', async () => {
  const all = ['cd.cue 1', 'cd.cue 2', 'cd.cue 3'];
  assert.deepEqual(await played('cd.wav\n'.repeat(3)), all);
  assert.deepEqual(await played('cd.cue\n'.repeat(6)), [...all, ...all]);
  assert.deepEqual(await played('#EXTINF:24,Trio - Dawn\ncd.cue\n'.repeat(2)), [...all, ...all]);
  assert.deepEqual(await played('cd.cue\n'.repeat(2)), [
    ...all,
    'list.m3u: it does not say which tracks of cd.cue it means, so all are taken once',
  ]);
  assert.deepEqual(await played('R & é 100%.dsf\n'.repeat(2)), ['R & é 100%.dsf', 'R & é 100%.dsf']);
});

test('XSPF and WPL give the same files in every encoding and line end', async () => {
  const lists = {
    'a.xspf': xspf(
      '<location>https://example.org/a</location><location>R%20&amp;%20%C3%A9%20100%25.dsf</location>',
      '<location>\n<![CDATA[R & é 100%.dsf]]></location>',
    ),
    'a.wpl':
      '<?wpl version="1.0"?>\n<smil><head><title>T</title></head><body><seq>\n<media src="D:\\Music\\R &amp; &#233; 100%.dsf"/>\n<Media SRC=\'r & é 100%.DSF\'/></seq></body></smil>',
  };
  for (const [name, text] of Object.entries(lists))
    for (const form of savedForms(text, 'windows-1252'))
      assert.deepEqual(await played(form, name), ['R & é 100%.dsf', 'R & é 100%.dsf']);
});

test('XML that is no playlist is named as such, and its own entities are not expanded', async () => {
  assert.deepEqual(await played('<?xml version="1.0"?><html/>', 'a.xspf'), [
    'a.xspf: it is XML, but neither an XSPF nor a WPL playlist',
  ]);
  assert.deepEqual(await played('cd.cue', 'a.wpl'), ['a.wpl: it is not XML, as WPL must be']);
  assert.match((await played('<smil><body><seq><smartPlaylist/></seq></body></smil>', 'a.wpl'))[0], /auto playlist/);
  const withEntity = xspf('<location>&e;</location>').replace('\n', '<!DOCTYPE p [<!ENTITY e "cd.cue">]>');
  assert.deepEqual(await played(withEntity, 'a.xspf'), ['a.xspf: its entry "&e;" is missing']);
});

test("a folder plays in its tags' order where that is clear, and passes over only what is not music", async () => {
  const track = (TALB, TRCK, more) => song({ TALB, TRCK, ...more });
  const folder = folderOf({
    '.38 Trio/a.dsf': track('A', 1, { TPOS: 2 }),
    '.38 Trio/b.dsf': track('A', 2, { TPOS: 1 }),
    'doubt/a.dsf': track('A', 2),
    'doubt/b.dsf': song({ TALB: 'A' }),
    'mix/1.dsf': track('A', 9),
    'mix/2.dsf': track('B', 1),
    'mix/3.dsf': track('A', 2),
    'record/a.dsf': track('A', 'B1'),
    'record/b.dsf': track('A', 'A2'),
    ...Object.fromEntries(
      ['$RECYCLE.BIN', '.Trash-1000', '@eaDir', '.stversions'].map((name) => [`${name}/a.dsf`, song()]),
    ),
  });
  const expected = [
    '.38 Trio/b',
    '.38 Trio/a',
    'doubt/a',
    'doubt/b',
    'mix/1',
    'mix/2',
    'mix/3',
    'record/b',
    'record/a',
  ];
  assert.deepEqual(
    await listed(folder),
    expected.map((name) => `${name}.dsf`),
  );
});

test(
  'names that are not UTF-8 play, from a folder, a playlist and the command line',
  { skip: process.platform !== 'linux' },
  async () => {
    const folder = folderOf({ 'a.m3u': latin1('Dvor\xe1k/lumi\xe8re.dsf\nDvor%E1k/lumi%E8re.dsf') });
    mkdirSync(latin1(folder('Dvor\xe1k')));
    writeFileSync(latin1(folder('Dvor\xe1k/lumi\xe8re.dsf')), song());
    const name = 'Dvorák/lumière.dsf';
    assert.deepEqual(
      [await listed(folder), await listed(folder, 'a.m3u'), await listed(folder, 'Dvor\ufffdk')],
      [[name], [name, name], [name]],
    );
    await assertExact(JSON.parse(JSON.stringify((await expandPaths([folder()])).tracks[0].ref)), dsd);
  },
);

test('entries may start from the folder above the playlist, or from a music folder', async () => {
  const list = 'Trio/a.dsf\nD:\\Old\\Trio\\a.dsf\nb.dsf';
  const folder = folderOf({
    'Music/Trio/a.dsf': song(),
    'Music/b.dsf': song(),
    'Music/Lists/a.m3u': list,
    'mpd/lists/a.m3u': list,
  });
  const found = async (...args) => (await readPlaylist(...args)).paths;
  const both = [folder('Music/Trio/a.dsf'), folder('Music/Trio/a.dsf')];
  assert.deepEqual(await found(folder('Music/Lists/a.m3u')), both);
  assert.deepEqual(await found(folder('mpd/lists/a.m3u')), []);
  assert.deepEqual(await found(folder('mpd/lists/a.m3u'), [folder('Music')]), both);
});
