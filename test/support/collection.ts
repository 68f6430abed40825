// One file of each kind that a collector has, with the audio that it should give.
import { dffFile, dsfFile } from './dsd-files.ts';
import { dsdMusic } from './dsd-music.ts';
import { dstFile, dstFrames } from './dst-encoder.ts';
import { writeFixture } from './music.ts';
import { seededRandom } from './random.ts';
import { runTool } from './reference-tools.ts';
import { sacdImage } from './sacd-image.ts';
import { packed } from './wavpack-files.ts';

const DSD64_FRAMES = 352800;

/** Stereo tones in noise, at the top of 32 bits. No sample is zero, so silence stands out. */
export function pcmMusic(frames, bits, seed = 1) {
  const random = seededRandom(seed);
  const step = 2 ** (32 - bits);
  return new Int32Array(2 * frames).map(
    (_, index) => (Math.round((2 ** 29 * (Math.sin(index / (70 + seed)) + 0.1 * random())) / step) || 1) * step,
  );
}

/** Encodes stereo samples through ffmpeg, as the name's extension says. */
function encodedPcm(name, samples, rate, ...options) {
  const path = writeFixture(name, '');
  const raw = writeFixture('samples.raw', new Uint8Array(samples.buffer));
  runTool('ffmpeg', '-v', 'error', '-y', '-f', 's32le', '-ar', String(rate), '-ac', '2', '-i', raw, ...options, path);
  return path;
}

export const flacOf = (samples, rate, bits) =>
  encodedPcm('track.flac', samples, rate, '-sample_fmt', bits === 16 ? 's16' : 's32');

export function dopFlacOf(dsd) {
  const words = new Int32Array(dsd.length / 2).map((_, index) => {
    const at = 2 * index - (index % 2);
    return ((index & 2 ? 0xfa : 0x05) << 24) | (dsd[at] << 16) | (dsd[at + 2] << 8);
  });
  return flacOf(words, 176400, 24);
}

/** An image whose tracks are these many frames of 1/75 s, one after the other. */
export function imageOf(dsd, lengths, dst) {
  const frames = dst
    ? dstFrames(dsd).map(({ bytes }) => bytes)
    : Array.from({ length: dsd.length / 9408 }, (_, at) => dsd.subarray(at * 9408, (at + 1) * 9408));
  const tracks = lengths.map((length, index) => ({
    start: lengths.slice(0, index).reduce((a, b) => a + b, 0),
    length,
    title: `Part ${index + 1}`,
  }));
  return writeFixture('disc.iso', sacdImage({ stereo: { frames, dst, channels: 2, tracks } }));
}

/** Each is `{ path, tracks, perSecond }`: the samples of every track, and how many make a second. Lossy files have no `tracks`. */
export function collection(seconds) {
  const dsd = (seed, multiple = 64) =>
    dsdMusic((seconds * DSD64_FRAMES * multiple) / 64, { seed, rate: multiple * 44100 });
  const asDsd = (seed, write, multiple = 64) => {
    const audio = dsd(seed, multiple);
    return { path: write(audio), tracks: [audio], perSecond: audio.length / seconds };
  };
  const asPcm = (seed, rate, bits, write) => {
    const audio = pcmMusic(seconds * rate, bits, seed);
    return { path: write(audio, rate, bits), tracks: [audio], perSecond: 2 * rate };
  };
  const disc = dsd(7);
  const half = Math.floor((seconds * 75) / 2);
  return [
    asDsd(1, (audio) => writeFixture('a.dsf', dsfFile(audio))),
    asDsd(2, (audio) => writeFixture('b.dff', dffFile(audio, { rate: 5644800 })), 128),
    asDsd(3, (audio) => writeFixture('c.dff', dstFile(dstFrames(audio)))),
    asDsd(4, (audio) => packed('dsf', dsfFile(audio), ['-h'])),
    asDsd(5, dopFlacOf),
    asDsd(6, (audio) => writeFixture('d.dsf', dsfFile(audio, { rate: 11289600 })), 256),
    {
      path: imageOf(disc, [half, seconds * 75 - half], false),
      tracks: [disc.subarray(0, half * 9408), disc.subarray(half * 9408)],
      perSecond: 2 * DSD64_FRAMES,
    },
    asPcm(8, 44100, 16, flacOf),
    asPcm(9, 192000, 24, flacOf),
    asPcm(10, 96000, 24, (audio, rate) => encodedPcm('e.m4a', audio, rate, '-c:a', 'alac')),
    { path: encodedPcm('f.mp3', pcmMusic(seconds * 48000, 16, 11), 48000) },
  ];
}
