// Temporal noise shaping: all-pole filters that run along the spectrum.
import { readBits, readSigned } from '../../../kernels/lossless/workspace';
import { bandsOf, edge, field, FILTER_COUNT, FILTERS, isShort, LINES, USED_BANDS } from './channel';

const MOST_ORDER: u32 = 20;
/** A filter is its first line, its count of lines, the step between them, its order, and then its weights. */
const FILTER_BYTES: usize = 128;
const WEIGHTS: usize = 16;

/** They come as reflection coefficients, each of which raises the order by one. */
function readWeights(weights: usize, order: u32, resolution: u32): void {
  const bits = resolution - readBits(1);
  for (let known: u32 = 0; known < order; known++) {
    const code = f64(readSigned(bits));
    const reflection = f32(Math.sin((code * Math.PI) / (f64(1 << resolution) + (code < 0 ? 1 : -1))));
    for (let low = weights, high = weights + (known << 2) - 4; low <= high; low += 4, high -= 4) {
      const early = load<f32>(low);
      const late = load<f32>(high);
      store<f32>(low, early + reflection * late);
      store<f32>(high, late + reflection * early);
    }
    store<f32>(weights + (known << 2), reflection);
  }
}

export function readFilters(channel: usize): bool {
  const short = isShort(channel);
  const bands = bandsOf(channel);
  const limit = min<u32>(load<u16>(bands, 2), field(channel, USED_BANDS));
  const windows: u32 = readBits(1) === 0 ? 0 : short ? 8 : 1;
  let kept: u32 = 0;
  for (let window: u32 = 0; window < windows; window++) {
    let count = readBits(short ? 1 : 2);
    const resolution = count > 0 ? 3 + readBits(1) : 0;
    for (let top = u32(load<u16>(bands)); count > 0; count--) {
      const to = edge(bands, min(top, limit));
      top -= min(top, readBits(short ? 4 : 6));
      const from = edge(bands, min(top, limit));
      const order = readBits(short ? 3 : 5);
      if (order > MOST_ORDER) return false;
      if (order === 0) continue;
      const downwards = readBits(1) !== 0;
      const filter = channel + FILTERS + FILTER_BYTES * kept++;
      store<u32>(filter, channel + LINES + (window << 9) + ((downwards ? to - 1 : from) << 2));
      store<u32>(filter, to - from, 4);
      store<i32>(filter, downwards ? -4 : 4, 8);
      store<u32>(filter, order, 12);
      readWeights(filter + WEIGHTS, order, resolution);
    }
  }
  store<u8>(channel, kept, FILTER_COUNT);
  return true;
}

export function applyFilters(channel: usize): void {
  for (let index: u32 = 0; index < field(channel, FILTER_COUNT); index++) {
    const filter = channel + FILTERS + FILTER_BYTES * index;
    const step = load<i32>(filter, 8);
    for (let done: u32 = 0, line = load<u32>(filter); done < load<u32>(filter, 4); done++, line += step) {
      let value = load<f32>(line);
      for (let lag = min(done, load<u32>(filter, 12)); lag > 0; lag--)
        value -= load<f32>(line - lag * step) * load<f32>(filter + (lag << 2), WEIGHTS - 4);
      store<f32>(line, value);
    }
  }
}
