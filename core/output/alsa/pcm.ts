import { constants } from 'node:os';
import { promisify } from 'node:util';
import type { OnebitError } from '../../errors.ts';
import { capabilitiesOf, CHANNEL_COUNTS, DSD_RATES, frameRateOf, PCM_RATES } from '../native/capabilities.ts';
import type { Capabilities } from '../native/capabilities.ts';
import { deviceBusy, deviceGone, deviceRefused } from '../native/device-errors.ts';
import { quietly } from '../native/quiet.ts';
import type { SampleEncoding, Wire } from '../types.ts';
import type { Configuration } from './configuration.ts';
import { STREAMS } from './library.ts';
import type { Alsa, Direction, Pointer } from './library.ts';
import { SAMPLE_BYTES } from '../wire-encoder.ts';

const { EACCES, EAGAIN, EBUSY, EPERM } = constants.errno;

const NONBLOCK = 1;
const HARDWARE_TYPE = 0;

export interface AlsaFormat {
  name: string;
  code: number;
  encoding: SampleEncoding;
  bits: number;
}

/** The one format whose samples do not fill their container. PortAudio does not know it. */
export const S24_IN_32: AlsaFormat = { name: 'S24_LE', code: 6, encoding: 's32', bits: 24 };

/** Each list is in order of preference. */
const PCM_FORMATS: AlsaFormat[] = [
  { name: 'S16_LE', code: 2, encoding: 's16', bits: 16 },
  { name: 'S24_3LE', code: 32, encoding: 's24', bits: 24 },
  { name: 'S32_LE', code: 10, encoding: 's32', bits: 32 },
  S24_IN_32,
];
const DSD_FORMATS: AlsaFormat[] = [
  { name: 'DSD_U32_BE', code: 52, encoding: 'dsd-u32be', bits: 1 },
  { name: 'DSD_U32_LE', code: 50, encoding: 'dsd-u32le', bits: 1 },
  { name: 'DSD_U16_BE', code: 51, encoding: 'dsd-u16be', bits: 1 },
  { name: 'DSD_U16_LE', code: 49, encoding: 'dsd-u16le', bits: 1 },
  { name: 'DSD_U8', code: 48, encoding: 'dsd-u8', bits: 1 },
];

export function isBusy(code: number): boolean {
  return code === -EBUSY || code === -EAGAIN;
}

export function openFailure(name: string, code: number): OnebitError {
  if (isBusy(code)) return deviceBusy(name);
  if (code === -EACCES || code === -EPERM) return deviceRefused(name, 'permission denied: join the group "audio"');
  return deviceGone(name);
}

/** An open PCM. Asking what it takes changes nothing in the device. */
export class Pcm {
  readonly handle: Pointer;
  readonly #alsa: Alsa;

  private constructor(alsa: Alsa, handle: Pointer) {
    this.#alsa = alsa;
    this.handle = handle;
  }

  /** Gives a negative errno on failure. */
  static open(alsa: Alsa, { top }: Configuration, address: string, direction: Direction): Pcm | number {
    const handle: Pointer[] = [0n];
    const code: number = quietly(() => alsa.pcm_open_lconf(handle, address, STREAMS[direction], NONBLOCK, top));
    return code < 0 ? code : new Pcm(alsa, handle[0]);
  }

  /** For PCMs that talk to a server, which may be slow to answer. */
  static async openInBackground(alsa: Alsa, { top }: Configuration, address: string): Promise<Pcm | number> {
    const handle: Pointer[] = [0n];
    const open = promisify(alsa.pcm_open_lconf.async) as (...values: unknown[]) => Promise<number>;
    const code = await open(handle, address, STREAMS.output, NONBLOCK, top);
    return code < 0 ? code : new Pcm(alsa, handle[0]);
  }

  get isHardware(): boolean {
    return this.#alsa.pcm_type(this.handle) === HARDWARE_TYPE;
  }

  close(): void {
    quietly(() => this.#alsa.pcm_close(this.handle));
  }

  capabilities(): Capabilities {
    const formats: { rate: number; bits: number }[] = [];
    const channels: number[] = [];
    for (const format of PCM_FORMATS) {
      const withFormat = this.#withFormat(format);
      if (!withFormat) continue;
      const takes = (count: number): boolean =>
        this.#alsa.pcm_hw_params_test_channels(this.handle, withFormat, count) === 0;
      channels.push(...CHANNEL_COUNTS.filter(takes));
      for (const rate of PCM_RATES) {
        const withRate = this.#withRate(withFormat, rate);
        if (withRate) formats.push({ rate, bits: this.#significantBits(withRate, format) });
      }
    }
    const nativeDsdRates = DSD_FORMATS.flatMap((format) => {
      const withFormat = this.#withFormat(format);
      const span = 8 * SAMPLE_BYTES[format.encoding];
      return withFormat ? DSD_RATES.filter((rate) => this.#withRate(withFormat, rate / span)) : [];
    });
    return capabilitiesOf(formats, channels, nativeDsdRates);
  }

  /** The first format that carries all of the wire's bits, with hardware parameters narrowed to it. */
  choose(wire: Wire): { format: AlsaFormat; parameters: Buffer } | undefined {
    for (const format of wire.mode === 'native' ? DSD_FORMATS : PCM_FORMATS) {
      const withFormat = this.#withFormat(format);
      const parameters = withFormat && this.#withRate(withFormat, frameRateOf(wire, format.encoding));
      if (!parameters || this.#alsa.pcm_hw_params_set_channels(this.handle, parameters, wire.channels) < 0) continue;
      if (this.#significantBits(parameters, format) >= wire.bits) return { format, parameters };
    }
    return undefined;
  }

  #withFormat({ code }: AlsaFormat): Buffer | undefined {
    const parameters = Buffer.alloc(this.#alsa.pcm_hw_params_sizeof());
    if (this.#alsa.pcm_hw_params_any(this.handle, parameters) < 0) return undefined;
    return this.#alsa.pcm_hw_params_set_format(this.handle, parameters, code) < 0 ? undefined : parameters;
  }

  #withRate(wider: Buffer, rate: number): Buffer | undefined {
    const parameters = Buffer.alloc(wider.length, wider);
    return this.#alsa.pcm_hw_params_set_rate(this.handle, parameters, rate, 0) < 0 ? undefined : parameters;
  }

  /** Many cards take 32-bit samples and use only the top 24 or 20 bits. */
  #significantBits(parameters: Buffer, format: AlsaFormat): number {
    const reported: number = this.#alsa.pcm_hw_params_get_sbits(parameters);
    return reported > 0 ? Math.min(reported, format.bits) : format.bits;
  }
}
