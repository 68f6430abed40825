import { closeSync, ftruncateSync, mkdirSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { dsfHeader, id3Tag } from './dsd-files.ts';
import { riffChunk, uint32, wavFile } from './pcm-files.ts';
import { randomBytes } from './random.ts';
import { sacdImage } from './sacd-image.ts';

const FRAME_IDS = {
  title: 'TIT2',
  artist: 'TPE1',
  album: 'TALB',
  albumArtist: 'TPE2',
  composer: 'TCOM',
  genre: 'TCON',
  date: 'TDRC',
  track: 'TRCK',
  disc: 'TPOS',
};
let written = 0;

/** A key in four capitals is a frame, and any other in capitals a TXXX. A list gives several values. */
function tagOf(tags) {
  const frames = Object.entries(tags).flatMap(([name, value]) => {
    if (value === undefined) return [];
    const text = [value].flat().join('\0');
    const id = FRAME_IDS[name] ?? (/^T[A-Z\d]{3}$/.test(name) ? name : undefined);
    return id3Tag(id ? { [id]: text } : { TXXX: `${name}\0${text}` }).subarray(10);
  });
  const body = Buffer.concat(frames);
  const size = [21, 14, 7, 0].map((shift) => (body.length >> shift) & 127);
  return frames.length > 0 ? Buffer.concat([Buffer.from('ID3\x04\0\0'), Buffer.from(size), body]) : body;
}

export function putFile(path, contents) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
  return path;
}

/** A DSF or WAV of a real length that takes no room, as nearly all of it is a hole. It is for scanning only. */
export function writeLongTrack(path, seconds, tags = {}, seed = ++written) {
  const tag = tagOf(tags);
  const isWav = path.endsWith('.wav');
  const frames = Math.round(seconds * (isWav ? 44100 : 352_800));
  const bytes = isWav ? frames * 4 : Math.ceil(frames / 4096) * 8192;
  const tail = isWav && tag.length > 0 ? riffChunk('id3 ', tag) : tag;
  const head = isWav ? wavFile([]) : dsfHeader(frames, { tagBytes: tag.length });
  if (isWav)
    for (const [at, size] of [
      [4, 36 + bytes + tail.length],
      [40, bytes],
    ])
      head.set(uint32(size), at);
  const fd = openSync(putFile(path, head), 'r+');
  ftruncateSync(fd, head.length + bytes);
  // Where the scan takes its few bytes of the audio.
  writeSync(fd, randomBytes(64, seed), 0, 64, 256 + Math.min(Math.floor(seconds * 4000), 1 << 20));
  writeSync(fd, tail, 0, tail.length, head.length + bytes);
  closeSync(fd);
  return path;
}

/** `tracks` are `{ seconds, title }`, in whole 75ths of a second. */
export function sheetText(file, tracks, { album, artist } = {}) {
  const line = (word, text) => (text ? `${word} "${text}"\n` : '');
  const two = (number) => String(Math.floor(number)).padStart(2, '0');
  let at = 0;
  const entries = tracks.map(({ seconds, title }, index) => {
    const entry = `TRACK ${two(index + 1)} AUDIO\n${line('TITLE', title)}INDEX 01 ${two(at / 4500)}:${two((at / 75) % 60)}:${two(at % 75)}\n`;
    at += Math.round(seconds * 75);
    return entry;
  });
  return `${line('PERFORMER', artist)}${line('TITLE', album)}FILE "${file}" WAVE\n${entries.join('')}`;
}

/** `tracks` are `{ frames, title }`. */
export function imageOf(tracks, { surround = false, ...texts } = {}) {
  const seed = ++written;
  const area = (channels) => {
    let start = 0;
    const marks = tracks.map(({ frames, title }) => ({ start: (start += frames) - frames, length: frames, title }));
    return {
      frames: Array.from({ length: start }, () => Buffer.alloc(4704 * channels, randomBytes(64, seed))),
      channels,
      tracks: marks,
    };
  };
  return sacdImage({ stereo: area(2), multichannel: surround ? area(6) : undefined, ...texts });
}
