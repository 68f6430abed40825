import { setImmediate as nextTurn } from 'node:timers/promises';
import koffi from 'koffi';
import { capabilitiesOf, PCM_RATES } from '../native/capabilities.ts';
import type { Capabilities, PcmEncoding } from '../native/capabilities.ts';
import { freeTaskMemory, guid } from './com.ts';
import type { ComObject } from './com.ts';
import { audioClientOf } from './endpoints.ts';

export const AUDIO_CLIENT = { bufferSize: 4, isFormatSupported: 7, mixFormat: 8, service: 14 } as const;

export const DEVICE_INVALIDATED = 0x88890004;
export const DEVICE_IN_USE = 0x8889000a;
export const EXCLUSIVE_NOT_ALLOWED = 0x8889000e;

const EXCLUSIVE = 1;
const PLAIN_TAG = 1;
const EXTENSIBLE_TAG = 0xfffe;
const INTEGER_SAMPLES = guid('00000001-0000-0010-8000-00aa00389b71');

/** The speaker masks that PortAudio will ask for. Stereo comes first, as the likeliest. */
const SPEAKERS = new Map([
  [2, 0x3],
  [1, 0x4],
  [4, 0x33],
  [6, 0x60f],
  [8, 0x63f],
]);

export interface WaveFormat {
  rate: number;
  channels: number;
  containerBits: number;
  bits: number;
}

/** Each with the encoding that makes PortAudio ask for it, in order of preference. */
export const SAMPLE_LAYOUTS: { containerBits: number; bits: number; encoding: PcmEncoding }[] = [
  { containerBits: 16, bits: 16, encoding: 's16' },
  { containerBits: 32, bits: 24, encoding: 's24' },
  { containerBits: 24, bits: 24, encoding: 's24' },
  { containerBits: 32, bits: 32, encoding: 's32' },
];

export const WAVE_FORMAT_BYTES = 40;

function encodeWaveFormat({ rate, channels, containerBits, bits }: WaveFormat): Buffer {
  const format = Buffer.alloc(WAVE_FORMAT_BYTES);
  const plain = bits === 16 && channels <= 2;
  format.writeUInt16LE(plain ? PLAIN_TAG : EXTENSIBLE_TAG, 0);
  format.writeUInt16LE(channels, 2);
  format.writeUInt32LE(rate, 4);
  format.writeUInt32LE((rate * channels * containerBits) / 8, 8);
  format.writeUInt16LE((channels * containerBits) / 8, 12);
  format.writeUInt16LE(containerBits, 14);
  if (plain) return format;
  format.writeUInt16LE(WAVE_FORMAT_BYTES - 18, 16);
  format.writeUInt16LE(bits, 18);
  format.writeUInt32LE(SPEAKERS.get(channels) ?? 0, 20);
  INTEGER_SAMPLES.copy(format, 24);
  return format;
}

/** Undefined unless the samples are integers. */
export function decodeWaveFormat(format: Buffer): WaveFormat | undefined {
  const plain = format.readUInt16LE(0) === PLAIN_TAG;
  if (!plain && !format.subarray(24, 40).equals(INTEGER_SAMPLES)) return undefined;
  return {
    rate: format.readUInt32LE(4),
    channels: format.readUInt16LE(2),
    containerBits: format.readUInt16LE(14),
    bits: format.readUInt16LE(plain ? 14 : 18),
  };
}

/** Gives an HRESULT. Asking does not open the device or change its rate. */
export function askExclusive(client: ComObject, format: WaveFormat): number {
  return client.call(AUDIO_CLIENT.isFormatSupported, EXCLUSIVE, encodeWaveFormat(format), null);
}

/** The rate and channels at which Windows mixes for this endpoint. */
export function mixFormatOf(address: string): { rate: number; channels: number } | undefined {
  const format = audioClientOf(address)?.use((client) => client.get(AUDIO_CLIENT.mixFormat));
  if (!format) return undefined;
  const found = { channels: koffi.decode.uint16(format + 2n), rate: koffi.decode.uint32(format + 4n) };
  freeTaskMemory(format);
  return found;
}

/** Gives the reason, as an HRESULT, where the device will not say. It lets the thread run between questions. */
export async function probeExclusive(address: string): Promise<Capabilities | number> {
  const client = audioClientOf(address);
  if (!client) return DEVICE_INVALIDATED;
  const taken: WaveFormat[] = [];
  try {
    for (const channels of SPEAKERS.keys()) {
      // Rates are listed for the first count of channels that works. For the others one format is proof enough.
      const isFirst = taken.length === 0;
      for (const rate of isFirst ? PCM_RATES : [44100, 48000]) {
        await nextTurn();
        for (const layout of SAMPLE_LAYOUTS) {
          const answer = askExclusive(client, { rate, channels, ...layout });
          if ([DEVICE_IN_USE, DEVICE_INVALIDATED, EXCLUSIVE_NOT_ALLOWED].includes(answer)) return answer;
          if (answer === 0) taken.push({ rate, channels, ...layout });
        }
      }
    }
  } finally {
    client.release();
  }
  return capabilitiesOf(
    taken.filter(({ channels }) => channels === taken[0].channels),
    taken.map(({ channels }) => channels),
  );
}
