import type { PcmFormat, Speaker } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import { blockSource } from '../block-source.ts';
import type { ByteFile } from '../byte-file.ts';
import { ByteWindow } from '../byte-window.ts';
import { damageReporter } from '../decoded-blocks.ts';
import { LosslessKernel } from '../lossless-kernel.ts';
import { pcmFormat } from '../pcm-format.ts';
import type { OpenOptions, Source } from '../types.ts';
import type { Packets } from './packets.ts';

export interface AlacStream {
  format: PcmFormat;
  packetFrames: number;
  /** The three settings of the adaptive Golomb code. */
  tuning: number[];
}

const COOKIE_BYTES = 24;
const MOST_PACKET_FRAMES = 65536;

/** For each count above two, the stream's channel behind each of WAV's. ALAC puts the centre first and the LFE last. */
const WAV_ORDER: Record<number, number[]> = {
  3: [1, 2, 0],
  4: [1, 2, 0, 3],
  5: [1, 2, 0, 3, 4],
  6: [1, 2, 0, 5, 3, 4],
  7: [1, 2, 0, 6, 5, 3, 4],
  8: [3, 4, 0, 7, 5, 6, 1, 2],
};
const FOUR_SPEAKERS: Speaker[] = ['FL', 'FR', 'C', 'BC'];

const kernel = new LosslessKernel<{
  configure(packetFrames: number, bits: number, channels: number, ...tuning: number[]): void;
  decodePacket(): number;
}>('alac');

/** QuickTime wraps the cookie in other boxes than MP4 does, but its own header is the same in both. */
function findCookie(description: Buffer): Buffer | undefined {
  if (description.toString('latin1', 12, 16) !== 'alac') return undefined;
  const header = description.indexOf('\0\0\0\x24alac', 16, 'latin1');
  const cookie = description.subarray(header + 12, header + 12 + COOKIE_BYTES);
  return header >= 0 && cookie.length === COOKIE_BYTES ? cookie : undefined;
}

/** Undefined for another codec. */
export function parseAlac(path: string, description: Buffer): AlacStream | undefined {
  const cookie = findCookie(description);
  if (!cookie) return undefined;
  const packetFrames = cookie.readUInt32BE(0);
  if (packetFrames === 0 || packetFrames > MOST_PACKET_FRAMES)
    throw new OnebitError('damaged', `${path}: its header gives ALAC packets of ${packetFrames} samples`);
  const stated = { rate: cookie.readUInt32BE(20), channels: cookie[9], speakers: FOUR_SPEAKERS };
  return { format: pcmFormat(path, stated, cookie[5]), packetFrames, tuning: [...cookie.subarray(6, 9)] };
}

function decode(packet: Buffer, { format, packetFrames, tuning }: AlacStream): Int32Array | undefined {
  const { bits, channels } = format;
  const decoder = kernel.withInput(packet);
  decoder.configure(packetFrames, bits, channels, ...tuning);
  const frames = decoder.decodePacket();
  if (frames < 0) return undefined;
  const samples = kernel.output(frames * channels);
  const order = WAV_ORDER[channels];
  return order
    ? samples.map((_, index) => samples[index - (index % channels) + order[index % channels]])
    : samples.slice();
}

export async function alacSource(
  file: ByteFile,
  stream: AlacStream,
  packets: Packets,
  options: OpenOptions,
): Promise<Source> {
  const { format, packetFrames } = stream;
  const { positions, sizes, starts } = packets;
  const count = starts.length - 1;
  const window = new ByteWindow(file);
  const reportDamage = damageReporter(file.path, format, options.onWarning);
  const mostBytes = 1024 + 8 * packetFrames * format.channels;
  let next = 0;

  async function decodePacket(index: number): Promise<Int32Array | undefined> {
    if (sizes[index] > mostBytes) return undefined;
    return decode((await window.from(positions[index], sizes[index])).subarray(0, sizes[index]), stream);
  }

  // Writers differ on what the table says of the short last packet, so the packet itself is asked.
  const last = count > 0 ? await decodePacket(count - 1) : undefined;
  const frames = last ? starts[count - 1] + last.length / format.channels : starts[count];

  return blockSource(format, frames, {
    async next() {
      if (next >= count) return undefined;
      const samples = await decodePacket(next++);
      if (samples) return samples;
      const lost = starts[next] - starts[next - 1];
      reportDamage(starts[next - 1], lost, 'an ALAC packet does not decode');
      return new Int32Array(lost * format.channels);
    },
    async seekNear(frame) {
      next = starts.findLastIndex((start) => start <= frame);
      return starts[next];
    },
    close: () => file.close(),
  });
}
