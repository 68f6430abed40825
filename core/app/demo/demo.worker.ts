import { join } from 'node:path';
import { workerData } from 'node:worker_threads';
import { COVER_SVG } from '../../../assets/demo/cover.ts';
import { ALBUM, NOTES, TRACKS } from '../../../assets/demo/score.ts';
import { framesPerSecond, joinSamples, type DsdFormat } from '../../audio.ts';
import { createModulator } from '../../dsp/modulator.ts';
import { dsfWriter } from '../../formats/write/dsf.ts';
import { writeAudioFile } from '../../formats/write/write-file.ts';
import { loadSharp } from '../../load-sharp.ts';
import { synthesise } from './synth.ts';

const PCM_RATE = 44_100;
const FORMAT: DsdFormat = { kind: 'dsd', rate: 64 * PCM_RATE, channels: 2 };

const sharp = loadSharp();
const cover = { mimeType: 'image/png', bytes: await sharp(Buffer.from(COVER_SVG)).png().toBuffer() };
const pcm = synthesise(
  NOTES,
  TRACKS.reduce((sum, { seconds }) => sum + seconds, 0),
  PCM_RATE,
);
const modulator = createModulator({ kind: 'float', rate: PCM_RATE, channels: 2 }, FORMAT.rate);
const blocks: Uint8Array[] = [];
for (let at = 0; at < pcm.length; at += 2 * PCM_RATE)
  blocks.push(modulator.process(pcm.subarray(at, at + 2 * PCM_RATE)).slice());
let rest = joinSamples([...blocks, modulator.flush()]);

for (const [index, { title, seconds }] of TRACKS.entries()) {
  const length = seconds * framesPerSecond(FORMAT) * FORMAT.channels;
  const tags = { ...ALBUM, title, trackNumber: index + 1, trackTotal: TRACKS.length };
  const path = join(workerData as string, `0${index + 1} ${title}.dsf`);
  const options = { tags, cover, expectedFrames: length / FORMAT.channels, replace: true };
  await writeAudioFile(path, dsfWriter, FORMAT, [rest.subarray(0, length)], options);
  rest = rest.subarray(length);
}
