import { deviceRefused } from '../native/device-errors.ts';
import type { Device, DeviceVolume, VolumeChange } from '../types.ts';
import { Configuration } from './configuration.ts';
import { identityOfCard } from './endpoints.ts';
import type { Alsa, Pointer } from './library.ts';
import { Mixer } from './mixer.ts';

/** On a built-in card these bypass the mixer. */
const DIGITAL_OUTPUTS = /: .*\b(HDMI|DisplayPort|IEC958|S\/?PDIF|Digital)\b/i;
/** Reading ALSA's configuration costs far more than reading a control. */
const CONFIGURATION_LIFE_MS = 10_000;

/** Finds the control that belongs to an output: its card's, or for a defined PCM a control of the same name. */
export class AlsaVolumes {
  readonly #alsa: Alsa;
  #configuration: { read: Configuration; at: number } | undefined;

  constructor(alsa: Alsa) {
    this.#alsa = alsa;
  }

  read(device: Device): DeviceVolume | undefined {
    return this.#withMixer(device, (mixer) => mixer.read());
  }

  set(device: Device, change: VolumeChange): void {
    if (!this.#withMixer(device, (mixer) => mixer.set(change)))
      throw deviceRefused(device.name, 'its volume control would not move');
  }

  #withMixer<T>({ id, name, address }: Device, work: (mixer: Mixer) => T): T | undefined {
    const alsa = this.#alsa;
    const configuration = this.#freshConfiguration();
    const card = configuration.cardOf(address);
    const controlName = configuration.definesControl(address) ? address : card === undefined ? undefined : `hw:${card}`;
    const control: Pointer[] = [0n];
    if (!controlName || alsa.ctl_open_lconf(control, controlName, 0, configuration.top) < 0) return undefined;
    const identity = identityOfCard(alsa, control[0]) ?? '';
    const isUsb = identity.startsWith('usb:');
    const isDefined = id.startsWith('alsa:pcm:');
    // An old address may by now lead to another card.
    if (isDefined || (id.startsWith(`alsa:${identity}:`) && (isUsb || !DIGITAL_OUTPUTS.test(name))))
      return Mixer.with(alsa, control[0], isUsb, work);
    alsa.ctl_close(control[0]);
    return undefined;
  }

  #freshConfiguration(): Configuration {
    if (!this.#configuration || performance.now() - this.#configuration.at > CONFIGURATION_LIFE_MS) {
      this.#configuration?.read.free();
      this.#configuration = { read: new Configuration(this.#alsa), at: performance.now() };
    }
    return this.#configuration.read;
  }
}
