import { loadKernel } from '../load-kernel.ts';
import { Arena } from './arena.ts';
import { cacheDesigns } from './design-cache.ts';
import { designLowPass, halfWidthFor, sampleTaps } from './kaiser.ts';
import { type Band, type EndlessFilter, STOP_BAND_DB } from './types.ts';

interface Kernel {
  forward(points: number, size: number, twiddles: number): void;
  filterBlocks(
    frames: number,
    stride: number,
    hop: number,
    source: number,
    sourceSize: number,
    target: number,
    targetSize: number,
    twiddles: number,
    gains: number,
  ): void;
  scatter(points: number, hop: number, frames: number, stride: number): void;
}

const POINT_BYTES = 32;
const SMALLEST_SIZE = 4096;
/** How much farther a filter reaches when it undoes a droop. */
const UNDO_FRAMES = 16;

export const twiddlesUpTo = cacheDesigns((largest: number): Float64Array => {
  const twiddles = new Float64Array(3 * largest);
  for (let at = 1.5 * largest, step = 0; step < largest / 4; step++) {
    for (let multiple = 1; multiple <= 3; multiple++) {
      const angle = (2 * Math.PI * multiple * step) / largest;
      twiddles[at++] = Math.cos(angle);
      twiddles[at++] = Math.sin(angle);
    }
  }
  // Each size has every second angle of the next.
  for (let size = largest / 2; size >= 8; size /= 2) {
    for (let i = 0; i < 1.5 * size; i++) twiddles[1.5 * size + i] = twiddles[3 * size + 2 * i - (i % 6)];
  }
  return twiddles;
});

/** Sizes count samples at the higher of the two rates. `margin` is lost at each end of a block. */
const design = cacheDesigns((fromRate: number, up: number, down: number, { undo = [1], ...band }: Band) => {
  const spec = { rate: fromRate * up, ...band, attenuationDb: STOP_BAND_DB };
  const phases = up * down;
  const halfWidth = Math.ceil(halfWidthFor(spec) / phases) * phases;
  const margin = halfWidth + (undo.length > 1 ? Math.ceil((UNDO_FRAMES * up) / phases) * phases : 0);
  const size = Math.max(SMALLEST_SIZE, 2 ** Math.ceil(Math.log2(7 * margin)));
  const kernel = loadKernel<Kernel>('block-filter');
  const arena = new Arena(kernel.memory);
  const twiddles = arena.place(twiddlesUpTo(size));
  const address = arena.reserve(size * POINT_BYTES);
  const points = arena.doubles(address, 4 * size);
  // Centred on sample 0, the filter has no delay and a real spectrum.
  const at = (sample: number): number => 4 * ((sample + size) % size);
  sampleTaps(designLowPass(spec, halfWidth), phases).forEach((tap, i) => (points[at(i - halfWidth)] = tap));
  // The second lane transforms the filter to undo.
  undo.forEach((tap, frame) => (points[at(frame * up) + 1] = points[at(-frame * up) + 1] = tap));
  kernel.forward(address, size, twiddles);
  return {
    size,
    margin,
    gains: new Float64Array(size).map((_, bin) => (up * points[4 * bin]) / points[4 * bin + 1] / size),
  };
});

/**
 * A steep low-pass by fast convolution, which also multiplies the rate by `ratio`, a power of two of either sign.
 * Its blocks lie on a grid counted from frame 0, so that rounding does not depend on how the input arrives.
 */
export function createBlockFilter(lanes: number, fromRate: number, ratio: number, band: Band): EndlessFilter {
  const [up, down] = [Math.max(ratio, 1), Math.max(1 / ratio, 1)];
  const { size, margin, gains: spectrum } = design(fromRate, up, down, band);
  const [sizeIn, marginIn, hopIn] = [size / up, margin / up, (size - 2 * margin) / up];
  const [sizeOut, marginOut, hopOut] = [size / down, margin / down, (size - 2 * margin) / down];
  const stride = 8 * lanes;
  const capacity = (sizeIn + hopIn) * lanes;

  const kernel = loadKernel<Kernel>('block-filter');
  const arena = new Arena(kernel.memory);
  const twiddles = arena.place(twiddlesUpTo(size));
  const gains = arena.place(spectrum);
  const spectrumIn = arena.reserve(sizeIn * POINT_BYTES);
  const spectrumOut = ratio === 1 ? spectrumIn : arena.reserve(sizeOut * POINT_BYTES);
  const waiting = arena.reserve(8 * capacity);
  let filled = 0;
  let unwanted = 0;

  function filterTwoBlocks(output: number): void {
    for (let pair = 0; pair < stride; pair += 16) {
      kernel.filterBlocks(waiting + pair, stride, hopIn, spectrumIn, sizeIn, spectrumOut, sizeOut, twiddles, gains);
      kernel.scatter(spectrumOut + marginOut * POINT_BYTES, hopOut, output + pair, stride);
    }
  }

  return {
    startAt(outputFrame) {
      const round = Math.floor(outputFrame / (2 * hopOut));
      filled = 0;
      unwanted = (outputFrame - round * 2 * hopOut) * lanes;
      return round * 2 * hopIn - marginIn;
    },
    process(input) {
      const output = arena.spare(Math.ceil((filled + input.length) * ratio) * 8);
      const queue = arena.doubles(waiting, capacity);
      let made = 0;
      for (let taken = 0; taken < input.length;) {
        const part = input.subarray(taken, taken + capacity - filled);
        queue.set(part, filled);
        taken += part.length;
        filled += part.length;
        if (filled < capacity) break;
        filterTwoBlocks(output + 8 * made);
        made += 2 * hopOut * lanes;
        queue.copyWithin(0, 2 * hopIn * lanes);
        filled = 2 * marginIn * lanes;
      }
      const dropped = Math.min(unwanted, made);
      unwanted -= dropped;
      return arena.doubles(output + 8 * dropped, made - dropped);
    },
  };
}
