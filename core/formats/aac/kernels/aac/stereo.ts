// A pair of channels, whose bands may be coded as middle and side, or as one channel and a ratio.
import { readBits } from '../../../kernels/lossless/workspace';
import {
  bandsOf,
  BOOKS,
  edge,
  field,
  FIRST,
  GAINS,
  GROUP_LENGTHS,
  GROUPS,
  INTENSITY_INVERTED,
  LINES,
  NOISE,
  readWindowInfo,
  SECOND,
  USED_BANDS,
  WINDOW_INFO_BYTES,
} from './channel';
import { readSpectrum } from './spectrum';

const IS_JOINT = memory.data(128);
const BY_BAND: u32 = 1;
const EVERY_BAND: u32 = 2;

function copyScaled(from: usize, to: usize, gain: f32): void {
  for (let line = from; line < to; line += 16)
    v128.store(line + SECOND - FIRST, f32x4.mul(v128.load(line), f32x4.splat(gain)));
}

function undoMiddleAndSide(from: usize, to: usize): void {
  for (let line = from; line < to; line += 16) {
    const middle = v128.load(line);
    const side = v128.load(line + SECOND - FIRST);
    v128.store(line, f32x4.add(middle, side));
    v128.store(line + SECOND - FIRST, f32x4.sub(middle, side));
  }
}

/** Marking a band as joint inverts an intensity, and gives two bands of noise the same noise. */
function separateBand(index: u32, from: usize, to: usize): void {
  const firstBook = field(FIRST + index, BOOKS);
  const book = field(SECOND + index, BOOKS);
  const gain = load<f32>(SECOND + (index << 2), GAINS);
  const isJoint = load<bool>(IS_JOINT + index);
  if (book >= INTENSITY_INVERTED) copyScaled(from, to, isJoint ? -gain : gain);
  else if (!isJoint) return;
  else if (firstBook === NOISE && book === NOISE) copyScaled(from, to, gain / load<f32>(FIRST + (index << 2), GAINS));
  else if (firstBook < NOISE && book < NOISE) undoMiddleAndSide(from, to);
}

function separate(): void {
  const bands = bandsOf(SECOND);
  for (let group: u32 = 0, index: u32 = 0, first = FIRST + LINES; group < field(SECOND, GROUPS); group++) {
    const next = first + (field(SECOND + group, GROUP_LENGTHS) << 9);
    for (let band: u32 = 0; band < field(SECOND, USED_BANDS); band++, index++) {
      for (let window = first; window < next; window += 512)
        inline.always(separateBand(index, window + (edge(bands, band) << 2), window + (edge(bands, band + 1) << 2)));
    }
    first = next;
  }
}

export function readPair(): bool {
  const sharesWindows = readBits(1) !== 0;
  memory.fill(IS_JOINT, 0, 128);
  if (sharesWindows) {
    if (!readWindowInfo(FIRST)) return false;
    memory.copy(SECOND, FIRST, WINDOW_INFO_BYTES);
    const joining = readBits(2);
    if (joining > EVERY_BAND) return false;
    for (let band: u32 = 0; band < field(FIRST, GROUPS) * field(FIRST, USED_BANDS); band++)
      store<u8>(IS_JOINT + band, joining === BY_BAND ? readBits(1) : joining >> 1);
  }
  if (!readSpectrum(FIRST, sharesWindows) || !readSpectrum(SECOND, sharesWindows)) return false;
  separate();
  return true;
}
