// Decodes a frame of Monkey's Audio, a stretch at a time: residuals, long filters, the short predictor, then channels.
import { moveTo, OUTPUT, readBits, SCRATCH } from '../../kernels/lossless/workspace';
import { FILTER_BYTES, filterNarrow, filterWide, MOST_COUNT } from './ape/long-filter';
import { predict, PREDICTOR_BYTES, startPredictor } from './ape/predictor';
import { chooseCoding, readResiduals, startResiduals } from './ape/residuals';

export { outputAddress, reserveInput, startInput } from '../../kernels/lossless/workspace';

const PLANE_BYTES: usize = 8 * MOST_COUNT;
const FILTERS: usize = SCRATCH + 8 * PLANE_BYTES;
const PREDICTORS = memory.data(8 * i32(PREDICTOR_BYTES), 16);
/** For each level, the order and shift of up to three filters, in the order of decoding. */
const LEVELS = memory.data<u16>([
  0, 0, 0, 0, 0, 0, 16, 11, 0, 0, 0, 0, 64, 11, 0, 0, 0, 0, 32, 10, 256, 13, 0, 0, 16, 11, 256, 13, 1280, 15,
]);
const EQUAL_CHANNELS: u32 = 4;

let isOld = false;
let level: usize = 0;
let bits: u32 = 0;
let channels: u32 = 0;
/** The channels that this frame holds: none if it is silent, and one if both are the same. */
let coded: u32 = 0;
let sumsWide = false;
let lastMid: i32 = 0;

/** `levelNumber` is from 1, for "fast", to 5. */
export function configure(version: u32, levelNumber: u32, depth: u32, channelCount: u32): void {
  chooseCoding(version);
  isOld = version < 3980;
  level = LEVELS + 12 * (levelNumber - 1);
  bits = depth;
  channels = channelCount;
}

/** Gives the checksum that the frame states. Some encoders of 24-bit audio used `wide` sums, and nothing says which. */
export function startFrame(firstByte: u32, wide: bool): u32 {
  moveTo(firstByte << 3);
  const stated = readBits(32);
  const flags = stated >> 31 ? readBits(32) : 0;
  const everyChannel: u32 = (1 << channels) - 1;
  coded = channels;
  if (channels === 2 && flags & EQUAL_CHANNELS) coded = 1;
  if (channels <= 2 && (flags & everyChannel) === everyChannel) coded = 0;
  sumsWide = wide || bits === 32;
  lastMid = 0;
  startResiduals();
  memory.fill(FILTERS, 0, 3 * channels * FILTER_BYTES);
  for (let channel: u32 = 0; channel < channels; channel++) startPredictor(PREDICTORS + channel * PREDICTOR_BYTES);
  return stated & 0x7fffffff;
}

function filterChannel(channel: u32, count: u32): void {
  const plane = SCRATCH + channel * PLANE_BYTES;
  for (let stage: u32 = 0; stage < 3; stage++) {
    const order = u32(load<u16>(level + (stage << 2)));
    const shift = i32(load<u16>(level + (stage << 2), 2));
    const filter = FILTERS + (3 * channel + stage) * FILTER_BYTES;
    if (order === 0) return;
    if (bits === 32) filterWide(filter, plane, count, order, shift);
    else filterNarrow(filter, plane, count, order, shift, isOld, sumsWide);
  }
}

function storePair(at: usize, mid: i32, side: i32, shift: u32): void {
  const first = mid - side / 2;
  store<i32>(at, first << shift);
  store<i32>(at, (first + side) << shift, 4);
}

/** The difference is coded first, and each of the two draws on the other's latest sample. */
function predictStereo(count: u32): void {
  let mid = lastMid;
  for (let at: usize = 0; at < count << 3; at += 8) {
    const side = inline.always(predict(PREDICTORS, load<i64>(SCRATCH + at), mid, sumsWide));
    mid = inline.always(predict(PREDICTORS + PREDICTOR_BYTES, load<i64>(SCRATCH + at, PLANE_BYTES), side, sumsWide));
    inline.always(storePair(OUTPUT + at, mid, side, 32 - bits));
  }
  lastMid = mid;
}

/** Surround of 16 and 24 bits codes these channels, with their next ones, as a mean and a difference. */
function startsPair(channel: u32): bool {
  if (bits === 8 || bits === 32 || channel & 1 || channel + 1 >= channels) return false;
  return channels === 4 || (channels >= 6 && channel !== 2);
}

function predictApart(count: u32): void {
  const stride = channels << 2;
  const shift = 32 - bits;
  for (let frame: u32 = 0, output = OUTPUT; frame < count; frame++, output += stride) {
    for (let channel: u32 = 0; channel < coded; channel++) {
      const residual = load<i64>(SCRATCH + channel * PLANE_BYTES + (frame << 3));
      const sample = inline.always(predict(PREDICTORS + channel * PREDICTOR_BYTES, residual, 0, sumsWide));
      store<i32>(output + (channel << 2), sample);
    }
    for (let channel: u32 = 0; channel < channels; channel++) {
      const at = output + (channel << 2);
      if (coded < channels || startsPair(channel)) {
        storePair(at, load<i32>(at), coded < channels ? 0 : load<i32>(at, 4), shift);
        channel++;
      } else store<i32>(at, load<i32>(at) << shift);
    }
  }
}

/** Puts up to 2048 more frames at the output, or finds that the input has run out. */
export function decode(count: u32): bool {
  if (coded === 0) {
    memory.fill(OUTPUT, 0, (count * channels) << 2);
    return true;
  }
  if (!readResiduals(SCRATCH, PLANE_BYTES, coded, count)) return false;
  for (let channel: u32 = 0; channel < coded; channel++) filterChannel(channel, count);
  if (coded === 2) predictStereo(count);
  else predictApart(count);
  return true;
}
