import { setImmediate as nextTurn } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { packSamples } from '../../dsp/byte-layout.ts';
import { loadKernel } from '../../dsp/load-kernel.ts';
import type { ByteFile } from '../byte-file.ts';
import { damageReporter, sourceOfBlocks } from '../decoded-blocks.ts';
import type { OpenOptions, Source } from '../types.ts';
import type { ApeStream } from './stream.ts';

interface Kernel {
  reserveInput(length: number): number;
  startInput(length: number): void;
  outputAddress(): number;
  configure(version: number, level: number, bits: number, channels: number): void;
  startFrame(firstByte: number, wide: boolean): number;
  decode(frames: number): number;
}

const STRETCH_FRAMES = 2048;
/** A block can take a second to decode, and the thread has other work. */
const BUSY_MS = 10;
/** The range coder looks a little past its last byte. */
const SPARE_BYTES = 8;

/** Only a whole block has a checksum, so none of it is given out before all of it is decoded. */
export function apeSource(file: ByteFile, stream: ApeStream, options: OpenOptions): Source {
  const { format, blockFrames, bounds, frames } = stream;
  const { bits, channels } = format;
  const kernel = loadKernel<Kernel>('ape');
  kernel.configure(stream.version, stream.level, bits, channels);
  const reportDamage = damageReporter(file.path, format, options.onWarning);
  const decoded = new Int32Array(Math.min(frames, blockFrames) * channels);
  let held = -1;
  let wide = false;

  /** The stream is in little-endian words, counted from the first block. Gives the block's place in its first word. */
  async function load(block: number): Promise<number> {
    const firstByte = (bounds[block] - bounds[0]) & 3;
    const stated = Math.min(bounds[block + 1] - bounds[block], 1024 + decoded.length * (bits / 8 + 2));
    const length = (firstByte + Math.max(0, stated) + SPARE_BYTES) & ~3;
    const bytes = await file.read(bounds[block] - firstByte, length);
    const address = kernel.reserveInput(length);
    const input = Buffer.from(kernel.memory.buffer, address, length);
    input.fill(0, bytes.copy(input)).swap32();
    kernel.startInput(length);
    return firstByte;
  }

  async function decodesSoundly(firstByte: number, samples: Int32Array): Promise<boolean> {
    const stated = kernel.startFrame(firstByte, wide);
    let checksum = 0;
    let restedAt = performance.now();
    for (let at = 0; at < samples.length; at += STRETCH_FRAMES * channels) {
      const length = Math.min(STRETCH_FRAMES * channels, samples.length - at);
      if (!kernel.decode(length / channels)) return false;
      const stretch = new Int32Array(kernel.memory.buffer, kernel.outputAddress(), length);
      samples.set(stretch, at);
      const plain = packSamples(stretch, bits);
      checksum = crc32(bits === 8 ? plain.map((byte) => byte ^ 0x80) : plain, checksum);
      if (performance.now() - restedAt < BUSY_MS) continue;
      await nextTurn();
      restedAt = performance.now();
    }
    return checksum >>> 1 === stated;
  }

  async function decodeBlock(block: number, samples: Int32Array): Promise<void> {
    const firstByte = await load(block);
    if (await decodesSoundly(firstByte, samples)) return;
    if (bits === 24) {
      wide = !wide;
      if (await decodesSoundly(firstByte, samples)) return;
      wide = !wide;
    }
    samples.fill(0);
    reportDamage(block * blockFrames, samples.length / channels, "a frame of Monkey's Audio fails its check");
  }

  return sourceOfBlocks(format, frames, {
    async blockAt(frame) {
      const block = Math.floor(frame / blockFrames);
      const start = block * blockFrames;
      const samples = decoded.subarray(0, Math.min(blockFrames, frames - start) * channels);
      if (held !== block) {
        held = -1;
        await decodeBlock(block, samples);
        held = block;
      }
      return { start, samples };
    },
    close: () => file.close(),
  });
}
