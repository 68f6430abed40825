import { setTimeout as sleep } from 'node:timers/promises';

const SAMPLE_BYTES = { s16: 2, s24: 3, s32: 4, 'dsd-u8': 1, 'dsd-u16le': 2, 'dsd-u16be': 2 };

export function frameBytesOf(sink, channels) {
  return channels * (SAMPLE_BYTES[sink.encoding] ?? 4);
}

/** Writes all of `bytes` as room appears. */
export async function feed(sink, channels, bytes) {
  const frameBytes = frameBytesOf(sink, channels);
  for (let at = 0; ; await sleep(10)) {
    const part = bytes.subarray(at, at + sink.writable() * frameBytes);
    sink.write(part);
    at += part.length;
    if (at === bytes.length) return;
  }
}

/** Keeps the buffer full of `bytes` until `frames` of them have been played, so that the device never runs dry. */
export async function playFrames(sink, channels, bytes, frames) {
  const frameBytes = frameBytesOf(sink, channels);
  for (let at = 0; at / frameBytes - sink.queued() < frames; await sleep(10)) {
    const part = bytes.subarray(at, at + sink.writable() * frameBytes);
    sink.write(part);
    at += part.length;
  }
}
