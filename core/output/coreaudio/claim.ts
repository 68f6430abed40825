import { describeRate } from '../../audio.ts';
import { describeWire, deviceBusy, deviceGone, deviceRefused, wireRefused } from '../native/device-errors.ts';
import { settles } from '../native/settles.ts';
import type { Evidence, Wire } from '../types.ts';
import { hogOwner, isMonoAudioOn, nominalRate, NOT_HOGGED, physicalFormat } from './devices.ts';
import type { HalDevice } from './devices.ts';
import type { Hal } from './hal.ts';
import { restoreSettings, saveSettings, setNominalRate, setPhysicalFormat } from './saved-settings.ts';
import type { SavedSettings } from './saved-settings.ts';
import { formatsAt } from './stream-format.ts';
import type { StreamFormat } from './stream-format.ts';

export const MONO_AUDIO = '"Play stereo audio as mono" is on in Accessibility, so macOS mixes the channels';

function carries(format: StreamFormat | undefined, wire: Wire): boolean {
  return format?.rate === wire.rate && format.bits >= wire.bits && (format.isInteger || wire.mode === 'pcm');
}

/** Mixable before not, since the output unit feeds the HAL floats. Then integers, the fewest channels, the most bits. */
function byPreference(a: StreamFormat, b: StreamFormat): number {
  return +b.isMixable - +a.isMixable || +b.isInteger - +a.isInteger || a.channels - b.channels || b.bits - a.bits;
}

/** A device that is hogged, and set to one wire's format after another, until `release` puts all back. */
export class Claim {
  readonly device: HalDevice;
  readonly #hal: Hal;
  readonly #dataFolder: string;
  /** The format for each stream that the wire's channels reach. */
  #formats: StreamFormat[] = [];
  #saved: SavedSettings | undefined;
  #tookHog = false;

  constructor(hal: Hal, device: HalDevice, dataFolder: string) {
    this.#hal = hal;
    this.device = device;
    this.#dataFolder = dataFolder;
  }

  /** Sets the device's first so many channels. It refuses what it can without touching the device. */
  async take(wire: Wire, channels: number, { hog }: { hog: boolean }): Promise<void> {
    const { name, object, streams } = this.device;
    this.#formats = this.#chooseFormats(wire, channels);
    if (hog && !this.#tookHog) await this.#hog(wire);
    this.#saved ??= saveSettings(this.#hal, this.device, this.#dataFolder);
    let accepted = true;
    for (const [index, { bytes }] of this.#formats.entries())
      accepted &&= await setPhysicalFormat(this.#hal, streams[index], bytes);
    accepted &&= await setNominalRate(this.#hal, object, wire.rate);
    if (!accepted) throw deviceRefused(name, `it would not change to ${describeWire(wire)}`);
  }

  /** Reads all back. macOS would resample, cut or mix the samples without a word. */
  verify(wire: Wire): void {
    const { name, object, streams } = this.device;
    if (!this.#hal.integer([object, 'livn'])) throw deviceGone(name);
    const inForce = this.#formats.every((_, index) => carries(physicalFormat(this.#hal, streams[index]), wire));
    if (!inForce || nominalRate(this.#hal, object) !== wire.rate)
      throw deviceRefused(name, `it is no longer set to ${describeWire(wire)}`);
    if (this.#tookHog && hogOwner(this.#hal, object) !== process.pid)
      throw deviceBusy(name, 'Onebit no longer has sole use of it');
    if (isMonoAudioOn(this.#hal)) throw deviceRefused(name, MONO_AUDIO);
  }

  evidence(wire: Wire): Evidence {
    const { bits, isInteger } = this.#formats[0];
    const samples = isInteger ? `integers of ${bits} bits or more` : 'floating-point samples';
    const evidence: Evidence = {
      proved: [`The device reports ${samples} at ${describeRate(wire.rate)}.`],
      assumed: ["CoreAudio turns 24-bit values in floating point into the device's samples exactly."],
    };
    if (this.#tookHog) evidence.proved.push('Onebit has the device to itself, in hog mode.');
    else evidence.assumed.push('The device is not in hog mode, so other sounds may be mixed in.');
    return evidence;
  }

  /** Hog mode goes last, so that no other program meets our settings. */
  async release(): Promise<void> {
    try {
      if (this.#saved) await restoreSettings(this.#hal, this.device, this.#saved, this.#dataFolder);
    } finally {
      if (this.#tookHog && hogOwner(this.#hal, this.device.object) === process.pid) this.#toggleHog();
    }
  }

  #chooseFormats(wire: Wire, channels: number): StreamFormat[] {
    const formats: StreamFormat[] = [];
    let unplaced = channels;
    for (const [index, stream] of this.device.streams.entries()) {
      const usable = formatsAt(this.#hal.bytes([stream, 'pfta']), wire.rate).filter((format) => carries(format, wire));
      const widest = Math.max(...usable.map(({ channels }) => channels));
      const needed = index < this.device.streams.length - 1 ? Math.min(unplaced, widest) : unplaced;
      const [best] = usable.filter(({ channels }) => channels >= needed).sort(byPreference);
      if (!best) throw wireRefused(this.device.name, wire);
      formats.push(best);
      unplaced -= best.channels;
      if (unplaced <= 0) break;
    }
    return formats;
  }

  /** Writing the property is a toggle: it would release a hog that this process holds. */
  async #hog(wire: Wire): Promise<void> {
    const { name, object } = this.device;
    const owner = hogOwner(this.#hal, object);
    if (owner === undefined) return;
    if (owner !== NOT_HOGGED) throw deviceBusy(name);
    if (!this.#toggleHog()) {
      if (hogOwner(this.#hal, object) === NOT_HOGGED && wire.mode === 'pcm') return;
      throw deviceBusy(name, 'macOS would not give Onebit sole use of it');
    }
    await settles(() => hogOwner(this.#hal, object) !== NOT_HOGGED);
    this.#tookHog = hogOwner(this.#hal, object) === process.pid;
    if (!this.#tookHog) throw deviceBusy(name);
  }

  #toggleHog(): boolean {
    return this.#hal.set([this.device.object, 'oink'], Int32Array.of(process.pid));
  }
}
