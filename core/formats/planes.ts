/** Interleaves a lossy decoder's output. `order` lists the planes to take. */
export function interleavePlanes(planes: Float32Array[], frames: number, order: number[], gain = 1): Float64Array {
  const samples = new Float64Array(frames * order.length);
  order.forEach((index, channel) => {
    const plane = planes[index];
    for (let frame = 0; frame < frames; frame++) samples[frame * order.length + channel] = gain * plane[frame] || 0;
  });
  return samples;
}
