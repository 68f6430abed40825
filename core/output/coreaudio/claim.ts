import { describeRate } from '../../audio.ts';
import { describeWire, deviceBusy, deviceGone, deviceRefused, wireRefused } from '../native/device-errors.ts';
import type { Evidence, Wire } from '../types.ts';
import { hogOwner, nominalRate, NOT_HOGGED, physicalFormat } from './devices.ts';
import type { HalDevice } from './devices.ts';
import type { Hal } from './hal.ts';
import { restoreSettings, saveSettings, setNominalRate, setPhysicalFormat, settles } from './saved-settings.ts';
import type { SavedSettings } from './saved-settings.ts';
import { formatsAt } from './stream-format.ts';
import type { StreamFormat } from './stream-format.ts';

function carries(format: StreamFormat | undefined, wire: Wire): boolean {
  return format?.rate === wire.rate && format.bits >= wire.bits && (format.isInteger || wire.mode === 'pcm');
}

/** Mixable before not, since the output unit feeds the HAL floats. Then integers, the fewest channels, the most bits. */
function byPreference(a: StreamFormat, b: StreamFormat): number {
  return +b.isMixable - +a.isMixable || +b.isInteger - +a.isInteger || a.channels - b.channels || b.bits - a.bits;
}

/** A device that is hogged and set to one wire's format, until `release` puts all back. */
export class Claim {
  readonly #hal: Hal;
  readonly #device: HalDevice;
  readonly #wire: Wire;
  readonly #dataFolder: string;
  /** The format for each stream that the wire's channels reach. */
  readonly #formats: StreamFormat[];
  #saved: SavedSettings | undefined;
  #tookHog = false;

  /** It refuses what it can without touching the device. */
  constructor(hal: Hal, device: HalDevice, wire: Wire, dataFolder: string) {
    this.#hal = hal;
    this.#device = device;
    this.#wire = wire;
    this.#dataFolder = dataFolder;
    this.#formats = this.#chooseFormats();
    this.#checkVolume();
  }

  async take(): Promise<void> {
    const { name, object, streams } = this.#device;
    await this.#hog();
    this.#saved = saveSettings(this.#hal, this.#device, this.#dataFolder);
    let accepted = true;
    for (const [index, { bytes }] of this.#formats.entries())
      accepted &&= await setPhysicalFormat(this.#hal, streams[index], bytes);
    accepted &&= await setNominalRate(this.#hal, object, this.#wire.rate);
    if (!accepted) throw deviceRefused(name, `it would not change to ${describeWire(this.#wire)}`);
  }

  /** Reads all back. macOS would resample, cut or scale the samples without a word. */
  verify(): void {
    const { name, object, streams } = this.#device;
    if (!this.#hal.integer([object, 'livn'])) throw deviceGone(name);
    const inForce = this.#formats.every((_, index) => carries(physicalFormat(this.#hal, streams[index]), this.#wire));
    if (!inForce || nominalRate(this.#hal, object) !== this.#wire.rate)
      throw deviceRefused(name, `it is no longer set to ${describeWire(this.#wire)}`);
    this.#checkVolume();
  }

  evidence(): Evidence {
    const { bits, isInteger } = this.#formats[0];
    const samples = isInteger ? `integers of ${bits} bits or more` : 'floating-point samples';
    const evidence: Evidence = {
      proved: [`The device reports ${samples} at ${describeRate(this.#wire.rate)}.`],
      assumed: ["CoreAudio turns 24-bit values in floating point into the device's samples exactly."],
    };
    if (this.#tookHog) evidence.proved.push('Onebit has the device to itself, in hog mode.');
    else evidence.assumed.push('The device has no hog mode, so other sounds may be mixed in.');
    const lowered = this.#lowered();
    if (lowered) evidence.assumed.push(`The device's own volume control may change the samples: ${lowered}.`);
    else evidence.proved.push('The device is not muted, and has no volume control below full.');
    return evidence;
  }

  /** Hog mode goes last, so that no other program meets our settings. */
  async release(): Promise<void> {
    try {
      if (this.#saved) await restoreSettings(this.#hal, this.#device, this.#saved, this.#dataFolder);
    } finally {
      if (this.#tookHog && hogOwner(this.#hal, this.#device.object) === process.pid) this.#toggleHog();
    }
  }

  #chooseFormats(): StreamFormat[] {
    const formats: StreamFormat[] = [];
    let unplaced = this.#wire.channels;
    for (const [index, stream] of this.#device.streams.entries()) {
      const usable = formatsAt(this.#hal.bytes([stream, 'pfta']), this.#wire.rate).filter((format) =>
        carries(format, this.#wire),
      );
      const widest = Math.max(...usable.map(({ channels }) => channels));
      const needed = index < this.#device.streams.length - 1 ? Math.min(unplaced, widest) : unplaced;
      const [best] = usable.filter(({ channels }) => channels >= needed).sort(byPreference);
      if (!best) throw wireRefused(this.#device.name, this.#wire);
      formats.push(best);
      unplaced -= best.channels;
      if (unplaced <= 0) break;
    }
    return formats;
  }

  /** Writing the property is a toggle: it would release a hog that this process holds. */
  async #hog(): Promise<void> {
    const { name, object } = this.#device;
    const owner = hogOwner(this.#hal, object);
    if (owner === undefined) return;
    if (owner !== NOT_HOGGED) throw deviceBusy(name);
    if (!this.#toggleHog()) {
      if (hogOwner(this.#hal, object) === NOT_HOGGED && this.#wire.mode === 'pcm') return;
      throw deviceBusy(name, 'macOS would not give Onebit sole use of it');
    }
    await settles(() => hogOwner(this.#hal, object) !== NOT_HOGGED);
    this.#tookHog = hogOwner(this.#hal, object) === process.pid;
    if (!this.#tookHog) throw deviceBusy(name);
  }

  #toggleHog(): boolean {
    return this.#hal.set([this.#device.object, 'oink'], Int32Array.of(process.pid));
  }

  /** Says how the device's own controls stand, unless they leave the samples alone. Element 0 is the master. */
  #lowered(): string | undefined {
    const { object } = this.#device;
    for (let element = 0; element <= this.#wire.channels; element++) {
      if (this.#hal.integer([object, 'mute', 'outp', element])) return 'it is muted';
      const volume = this.#hal.bytes([object, 'volm', 'outp', element])?.readFloatLE() ?? 1;
      if (volume < 0.9999) return `its volume is at ${Math.min(99, Math.round(100 * volume))}%`;
    }
    return undefined;
  }

  /** Onebit never raises the volume itself: it may be all that protects the listener's ears. */
  #checkVolume(): void {
    const lowered = this.#wire.mode !== 'pcm' && this.#lowered();
    if (!lowered) return;
    const remedy = 'turn the amplifier down, then unmute the device and set it to 100% in Audio MIDI Setup';
    throw deviceRefused(this.#device.name, `${lowered}, which can turn DoP into hiss; ${remedy}`);
  }
}
