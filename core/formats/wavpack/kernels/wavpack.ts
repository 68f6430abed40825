// WavPack's two DSD coders. The host checks each block's CRC, so these need only stay inside their memory.
export { outputAddress, reserve } from './wavpack/buffers';
export { countsAddress, decodeFast } from './wavpack/fast';
export { decodeHigh } from './wavpack/high';
