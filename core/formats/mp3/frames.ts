// The frames of MPEG-1, 2 and 2.5 audio (ISO/IEC 11172-3 and 13818-3).
import type { ByteWindow } from '../byte-window.ts';

export interface Frame {
  start: number;
  bytes: number;
  layer: number;
  rate: number;
  channels: number;
  samples: number;
  kbps: number;
}

export const LONGEST_FRAME = 2881;

const RATES = [44100, 48000, 32000];
/** By the header's version field: 2.5, reserved, 2 and 1. */
const RATE_DIVISORS = [4, 0, 2, 1];
const LOW_KBPS = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
/** For layers 1 to 3 of MPEG-1, then of the later versions. */
const KBPS = [
  [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  LOW_KBPS,
  LOW_KBPS,
];

const SEARCH_BYTES = 8192;
/** Other data often looks like one header, and hardly ever like this many in a row. */
const CONVINCING_RUN = 4;

/** `bytes` were read from `offset`. With `like`, only a frame of the same stream counts. */
export function frameIn(bytes: Buffer, offset: number, start: number, like?: Frame): Frame | undefined {
  const at = start - offset;
  if (at + 4 > bytes.length || bytes[at] !== 0xff || bytes[at + 1] < 0xe0) return undefined;
  const divisor = RATE_DIVISORS[(bytes[at + 1] >> 3) & 3];
  const layer = 4 - ((bytes[at + 1] >> 1) & 3);
  if (divisor === 0 || layer === 4) return undefined;
  const kbps = KBPS[layer - 1 + (divisor > 1 ? 3 : 0)][(bytes[at + 2] >> 4) - 1];
  const rate = RATES[(bytes[at + 2] >> 2) & 3] / divisor;
  if (!kbps || !rate || (like && (like.rate !== rate || like.layer !== layer))) return undefined;
  const samples = layer === 1 ? 384 : layer === 3 && divisor > 1 ? 576 : 1152;
  const slot = layer === 1 ? 4 : 1;
  const slots = Math.floor((samples * kbps * 125) / rate / slot) + ((bytes[at + 2] >> 1) & 1);
  return { start, bytes: slots * slot, layer, rate, channels: bytes[at + 3] >= 0xc0 ? 1 : 2, samples, kbps };
}

function startsRun(bytes: Buffer, offset: number, first: Frame, end: number): boolean {
  let frame: Frame | undefined = first;
  for (let count = 1; frame && count < CONVINCING_RUN; count++) {
    if (frame.start + frame.bytes === end) return true;
    frame = frameIn(bytes, offset, frame.start + frame.bytes, first);
  }
  return frame !== undefined;
}

/** The first frame that starts between `from` and `to` and is followed by more, in audio that stops at `end`. */
export async function findFrame(
  window: ByteWindow,
  from: number,
  to: number,
  end: number,
  like?: Frame,
): Promise<Frame | undefined> {
  for (let offset = from; offset < to; offset += SEARCH_BYTES) {
    const bytes = await window.from(offset, SEARCH_BYTES + CONVINCING_RUN * LONGEST_FRAME);
    for (let start = offset; start < Math.min(offset + SEARCH_BYTES, to); start++) {
      const frame = frameIn(bytes, offset, start, like);
      if (frame && startsRun(bytes, offset, frame, end)) return frame;
    }
  }
  return undefined;
}
