import { blockSource } from '../block-source.ts';
import type { ByteFile } from '../byte-file.ts';
import { damageReporter } from '../decoded-blocks.ts';
import { cutOffWarning } from '../faults.ts';
import type { OpenOptions, Source } from '../types.ts';
import type { Extent } from './extent.ts';
import { FrameReader } from './frames.ts';
import type { FlacStream } from './stream.ts';

/** Long silences are given out in parts. */
const BLOCK_FRAMES = 4096;
/** Frames are decoded together: few after a seek, so that it is quick, and then up to this many samples. */
const MOST_RUN_SAMPLES = 128 * 1024;

export function flacSource(
  file: ByteFile,
  stream: FlacStream,
  { first, frames }: Extent,
  options: OpenOptions,
): Source {
  const { format, audioStart } = stream;
  const reader = new FrameReader(file, stream);
  const reportDamage = damageReporter(file.path, format, options.onWarning);
  const end = first + frames;
  let byte = audioStart;
  let sample = first;
  let silentUntil = 0;
  let run = new Int32Array(0);
  let runSamples = 0;

  /** Frames are numbered, so the next sound one tells exactly how much a damaged stretch held. */
  async function nextFrame(): Promise<Int32Array | undefined> {
    if (sample >= end) return undefined;
    if (sample < silentUntil) return new Int32Array(Math.min(silentUntil - sample, BLOCK_FRAMES) * format.channels);
    const frame = await reader.find(byte, file.size, sample);
    byte = frame?.start ?? file.size;
    if (frame?.first === sample) {
      byte = frame.end;
      return frame.samples;
    }
    if (!frame && end - sample > format.rate) {
      options.onWarning?.(cutOffWarning(file.path, (sample - first) / format.rate));
      sample = end;
      return undefined;
    }
    silentUntil = Math.min(frame?.first ?? end, end);
    reportDamage(sample - first, silentUntil - sample, 'a FLAC frame fails its check');
    return nextFrame();
  }

  return blockSource(format, frames, {
    async next() {
      runSamples = Math.min(MOST_RUN_SAMPLES, 2 * runSamples || BLOCK_FRAMES * format.channels);
      if (run.length < runSamples) run = new Int32Array(runSamples);
      const isSound = sample >= silentUntil && sample < end;
      const sound = isSound ? await reader.run(byte, sample, run.subarray(0, runSamples)) : undefined;
      if (sound) byte = sound.end;
      const block = sound?.length ? run.subarray(0, sound.length) : await nextFrame();
      sample += (block?.length ?? 0) / format.channels;
      return block;
    },
    // Bisection needs no seek table, which many files lack and tag editors leave stale.
    async seekNear(target) {
      [byte, sample, silentUntil, runSamples] = [audioStart, first, 0, 0];
      for (let [low, high] = [audioStart, file.size]; low < high && first + target - sample >= BLOCK_FRAMES;) {
        const middle = Math.floor((low + high) / 2);
        const frame = await reader.find(middle, high, sample);
        if (frame && frame.first <= first + target) [low, byte, sample] = [frame.end, frame.start, frame.first];
        else high = middle;
      }
      return sample - first;
    },
    close: () => file.close(),
  });
}
