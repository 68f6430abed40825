import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './scratch.ts';

export const needsTestDac = { skip: process.platform === 'linux' ? false : 'the test DAC is an ALSA device' };

/** A private set of the nine test devices. ALSA finds them through `env`. */
export function createTestDac(folder = scratchFolder()) {
  const config = execFileSync('bash', [join(import.meta.dirname, 'testdac', 'setup'), folder], { encoding: 'utf8' });
  return {
    folder,
    env: { ALSA_CONFIG_PATH: config.trim() },
    /** The finished takes, each a line of takes.jsonl with its `path` and its recorded `bytes`. */
    takes(device) {
      const log = join(folder, device, 'takes.jsonl');
      const lines = existsSync(log) ? readFileSync(log, 'utf8').split('\n').filter(Boolean) : [];
      return lines.map((line) => {
        const take = JSON.parse(line);
        const path = join(folder, device, take.file);
        return {
          ...take,
          path,
          get bytes() {
            return readFileSync(path);
          },
        };
      });
    },
    unplug: (device) => writeFileSync(join(folder, device, 'unplugged'), ''),
    plugIn: (device) => rmSync(join(folder, device, 'unplugged'), { force: true }),
  };
}

const SAMPLE_BYTES = { S16_LE: 2, S24_3LE: 3, S32_LE: 4 };

/** A PCM take's samples, at the top of 32 bits. */
export function pcmOf({ bytes, format }) {
  const width = SAMPLE_BYTES[format];
  const samples = new Int32Array(bytes.length / width);
  for (let i = 0; i < samples.length; i++) samples[i] = bytes.readIntLE(i * width, width) << (32 - 8 * width);
  return samples;
}

/**
 * The DSD in a take, interleaved, and the number of samples whose DoP marker or low byte is wrong.
 * It shares no code with the product's receiver.
 */
export function dsdOf({ bytes, format, channels }, { pairs = false } = {}) {
  if (format === 'DSD_U32_BE') {
    const dsd = Buffer.alloc(bytes.length);
    for (let i = 0; i < bytes.length; i++) {
      const word = i >> 2;
      dsd[(Math.floor(word / channels) * 4 + (i & 3)) * channels + (word % channels)] = bytes[i];
    }
    return { dsd, faults: 0 };
  }
  const width = SAMPLE_BYTES[format];
  const span = pairs ? 2 : 1;
  const markers = pairs ? [0x06, 0xf9] : [0x05, 0xfa];
  const phase = bytes[width - 1] === markers[1] ? 1 : 0;
  const dsdChannels = channels / span;
  const dsd = Buffer.alloc((bytes.length / width) * 2);
  let faults = 0;
  for (let frame = 0, top = width - 1; top < bytes.length; frame++) {
    for (let channel = 0; channel < channels; channel++, top += width) {
      if (bytes[top] !== markers[(frame + phase) & 1] || (width === 4 && bytes[top - 3] !== 0)) faults++;
      const at = (frame * span + (channel % span)) * 2 * dsdChannels + Math.floor(channel / span);
      dsd[at] = bytes[top - 1];
      dsd[at + dsdChannels] = bytes[top - 2];
    }
  }
  return { dsd, faults };
}

/** Without the whole frames of `idle` at either end. */
export function trimIdle(samples, channels, idle = 0x69) {
  let start = 0;
  let end = samples.length;
  while (start < end && samples[start] === idle) start++;
  while (end > start && samples[end - 1] === idle) end--;
  return samples.subarray(start - (start % channels), Math.ceil(end / channels) * channels);
}
