// Whatever is done to a playlist, sidecar, sheet, lyrics or tag, reading it ends, with a result or one clear line.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { OnebitError } from '../../core/errors.ts';
import { sheetOfFlacBlock } from '../../core/formats/cue/flac-block.ts';
import { parseSheet } from '../../core/formats/cue/parse.ts';
import { readLyrics } from '../../core/formats/lyrics.ts';
import { probe } from '../../core/formats/open.ts';
import { readPlaylist } from '../../core/formats/playlist.ts';
import { detailsOf } from '../../core/formats/tags/details.ts';
import { parseId3 } from '../../core/formats/tags/id3.ts';
import { tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { sacdImage } from '../support/sacd-image.ts';
import { folderOf } from '../support/sheets.ts';
import { apeTag, id3Frames, latin1 } from '../support/tag-bytes.ts';

const RUNS = Number(process.env.ONEBIT_FUZZ_RUNS ?? (process.env.ONEBIT_HEAVY ? 1500 : 80));
const MOST_CPU_MS = 2000;
const MOST_MEMORY = 512 << 20;

const wav = wavFile(tones(3000));
const sheet =
  'TITLE "A"\nFILE "a.wav" WAVE\nTRACK 01 AUDIO\nFLAGS PRE\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nTITLE "B"\nINDEX 01 00:00:02\n';
const at = folderOf({
  'a.wav': wav,
  'a.cue': sheet,
  'b.iso': sacdImage({ stereo: { frames: [randomBytes(9408)], tracks: [{ start: 0, length: 1 }] } }),
  'other/a.wav': wav,
});
const frames = Object.entries({
  TPE1: '\0A & B',
  TSOP: '\0a & b',
  TXXX: '\0ARTISTS\0A\0B',
  TMCL: '\0oboe\0C',
  POPM: 'x\0\x80\0\0\0\x01',
  RVA2: 'track\0\x01\xf3\0\x10\x40\0',
  RGAD: '\0\0\0\0\x2e\x41\x4c\x0a',
  SYLT: '\0eng\x02\x01\0a\0\0\0\0\x01',
  UFID: 'http://musicbrainz.org\0x',
  WXXX: '\0a\0b',
});
const flacBlock = latin1(
  Buffer.alloc(395),
  [3],
  ...[1, 2].map((number) => Buffer.alloc(48).fill(number, 8, 9).fill(1, 35, 36)),
);

const inFile =
  (name, read, before = '') =>
  (bytes) => {
    writeFileSync(at(name), latin1(before, bytes));
    return read(at(name));
  };
const SAMPLES = {
  M3U: [
    '#EXTINF:1,A - B\na.wav\n#EXTVLCOPT:start-time=0\na.wav\ncue://a.cue#2\nb.iso/2C_AUDIO__TRACK001.iso',
    inFile('a.m3u', readPlaylist),
  ],
  XSPF: [
    '<playlist><trackList><track><location>a%2Ewav&#35;t=0</location><duration>9</duration></track></trackList></playlist>',
    inFile('a.xspf', readPlaylist),
  ],
  WPL: [
    '<?wpl version="1.0"?><smil><body><seq><media src="a.wav"/><media src="a&amp;b"/></seq></body></smil>',
    inFile('a.wpl', readPlaylist),
  ],
  sheet: [sheet, inFile('other/a.cue', probe)],
  sidecar: [
    '<root><store type="SACD"><track id="1"><meta name="ARTIST" value="A;B"/></track><albumart>/9j/</albumart></store></root>',
    inFile('b.xml', () => probe(at('b.iso'))),
  ],
  lyrics: ['[offset:9]\n[00:01.5][00:02]La <00:03.00> la\n', inFile('a.lrc', () => readLyrics({ path: at('a.wav') }))],
  trailers: [
    latin1(apeTag({ Title: 'A' }), 'LYRICSBEGIN000011LYRICS200', 'TAG'.padEnd(128)),
    inFile('t.wav', probe, wav),
  ],
  'ID3 frames': [id3Frames(3, frames), (bytes) => detailsOf(parseId3(bytes).tags)],
  "FLAC's marks": [flacBlock, (bytes) => parseSheet(at('a.flac'), sheetOfFlacBlock(bytes, 44100))],
};

/** Each change puts a byte, nothing, or a stretch many times over in the place of that stretch. */
const change = fc.tuple(
  fc.nat(),
  fc.nat(12),
  fc.oneof(
    fc.nat(255).map((byte) => [byte]),
    fc.constantFrom(0, 2, 300),
  ),
);

function changed(bytes, [place, length, by]) {
  const from = place % (bytes.length + 1);
  const middle = Array.isArray(by) ? [by] : Array(by).fill(bytes.subarray(from, from + length));
  return latin1(bytes.subarray(0, from), ...middle, bytes.subarray(from + (Array.isArray(by) ? 1 : length)));
}

for (const [name, [sample, read]] of Object.entries(SAMPLES))
  test(`damaged ${name}`, { timeout: 120_000 }, async () => {
    await read(latin1(sample));
    const property = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 4 }), async (changes) => {
      const before = process.cpuUsage();
      try {
        await read(changes.reduce(changed, latin1(sample)));
      } catch (error) {
        assert.ok(
          error instanceof OnebitError && error.message.startsWith(at()) && !error.message.includes('\n'),
          error,
        );
      }
      assert.ok(process.cpuUsage(before).user < MOST_CPU_MS * 1000 && process.memoryUsage.rss() < MOST_MEMORY);
    });
    await fc.assert(property, { seed: 7, numRuns: RUNS });
  });
