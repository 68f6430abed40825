import type { DeviceVolume, VolumeChange } from '../types.ts';
import type { Alsa, Pointer } from './library.ts';

const CHANNELS = Array.from({ length: 8 }, (_, channel) => channel);
const ROUND_DOWN = -1;
const LOWEST_DB = -120;
/** The span that is assumed of a control that gives no decibels. */
const ASSUMED_RANGE_DB = 60;
/** These have a playback volume, but not for the computer's music. */
const SIDE_PATHS = /\b(mic|line(?! out)|input|in|mix|matrix|aux|cd|sidetone|capture|monitor|loopback|beep)\b/i;

/** Which of a card's controls, by name, lie in the music's way. A USB DAC may name its own after anything. */
export function controlsInPath(names: string[], isUsb: boolean): string[] {
  const present = (...wanted: string[]): string[] => wanted.filter((name) => names.includes(name));
  // Beside a built-in card's Master, "PCM" is a software volume, which its hardware PCM bypasses.
  if (!isUsb) return present('Master', 'Digital', 'DAC', 'PCM').slice(0, 1);
  const standard = present('PCM', 'Master');
  return [...standard, ...names.filter((name) => !standard.includes(name) && !SIDE_PATHS.test(name)).slice(0, 1)];
}

/** A card's playback volume and mute. A master and a control for each channel often lie one after the other. */
export class Mixer {
  readonly #alsa: Alsa;
  readonly #volumes: Pointer[];
  readonly #switches: Pointer[];

  /** Runs `work` and closes the control, since one that is kept open would hold an unplugged card's number. */
  static with<T>(alsa: Alsa, control: Pointer, isUsb: boolean, work: (mixer: Mixer) => T): T | undefined {
    const [handle, elements] = [[0n], [0n]];
    if (alsa.hctl_open_ctl(elements, control) < 0) return void alsa.ctl_close(control);
    if (alsa.mixer_open(handle, 0) < 0) return void alsa.hctl_close(elements[0]);
    try {
      const isLoaded =
        alsa.mixer_attach_hctl(handle[0], elements[0]) >= 0 &&
        alsa.mixer_selem_register(handle[0], null, null) >= 0 &&
        alsa.mixer_load(handle[0]) >= 0;
      return isLoaded ? work(new Mixer(alsa, handle[0], isUsb)) : undefined;
    } finally {
      alsa.mixer_close(handle[0]);
    }
  }

  private constructor(alsa: Alsa, handle: Pointer, isUsb: boolean) {
    const all: { element: Pointer; name: string; hasVolume: boolean; hasSwitch: boolean }[] = [];
    for (let element = alsa.mixer_first_elem(handle); element; element = alsa.mixer_elem_next(element)) {
      const hasVolume = alsa.mixer_selem_has_playback_volume(element) !== 0;
      const hasSwitch = alsa.mixer_selem_has_playback_switch(element) !== 0;
      all.push({ element, name: alsa.mixer_selem_get_name(element), hasVolume, hasSwitch });
    }
    // A switch with no volume beside it may be anything, such as a filter's, unless it has a standard name.
    const candidates = all.filter(
      ({ name, hasVolume, hasSwitch }) => hasVolume || (hasSwitch && /^(PCM|Master)$/.test(name)),
    );
    const names = controlsInPath([...new Set(candidates.map(({ name }) => name))], isUsb);
    const inPath = names.flatMap((wanted) => all.filter(({ name }) => name === wanted));
    this.#alsa = alsa;
    this.#volumes = inPath.filter(({ hasVolume }) => hasVolume).map(({ element }) => element);
    this.#switches = inPath.filter(({ hasSwitch }) => hasSwitch).map(({ element }) => element);
  }

  read(): DeviceVolume | undefined {
    if (this.#volumes.length + this.#switches.length === 0) return undefined;
    const alsa = this.#alsa;
    const muted = this.#switches.some((element) =>
      this.#values(element, alsa.mixer_selem_get_playback_switch).includes(0),
    );
    const [first] = this.#volumes;
    if (!first) return { db: 0, muted, minDb: 0 };
    const rangeDb = this.#range(first, alsa.mixer_selem_get_playback_dB_range);
    if (!rangeDb) {
      const percent = Math.min(...this.#volumes.map((element) => this.#percent(element)));
      return { db: ((percent - 100) / 100) * ASSUMED_RANGE_DB, muted, minDb: -ASSUMED_RANGE_DB, percent };
    }
    const gains = this.#volumes.map((element) => this.#values(element, alsa.mixer_selem_get_playback_dB));
    const totals = CHANNELS.slice(0, Math.max(...gains.map(({ length }) => length))).map((channel) =>
      gains.reduce((sum, each) => sum + (each[channel] ?? each[0] ?? 0), 0),
    );
    const furthest = totals.reduce((worst, total) => (Math.abs(total) > Math.abs(worst) ? total : worst), 0);
    return {
      db: Math.max(LOWEST_DB, furthest / 100),
      muted,
      minDb: Math.max(LOWEST_DB, Math.min(0, rangeDb[0] / 100)),
    };
  }

  /** The first control takes the whole level before the others go to 0 dB, so that no moment is louder than was asked. */
  set({ db, muted }: VolumeChange): boolean {
    const alsa = this.#alsa;
    const setSwitches = (on: number): boolean =>
      this.#switches.every((element) => alsa.mixer_selem_set_playback_switch_all(element, on) >= 0);
    if (muted && (this.#switches.length === 0 || !setSwitches(0))) return false;
    if (db !== undefined && !this.#volumes.every((element, index) => this.#setLevel(element, index === 0 ? db : 0)))
      return false;
    return muted !== false || setSwitches(1);
  }

  #setLevel(element: Pointer, db: number): boolean {
    const alsa = this.#alsa;
    if (this.#range(element, alsa.mixer_selem_get_playback_dB_range))
      return alsa.mixer_selem_set_playback_dB_all(element, Math.round(db * 100), ROUND_DOWN) >= 0;
    const [min, max] = this.#range(element, alsa.mixer_selem_get_playback_volume_range) ?? [0, 0];
    const share = Math.max(0, 1 + db / ASSUMED_RANGE_DB);
    return alsa.mixer_selem_set_playback_volume_all(element, Math.floor(min + share * (max - min))) >= 0;
  }

  #percent(element: Pointer): number {
    const [min, max] = this.#range(element, this.#alsa.mixer_selem_get_playback_volume_range) ?? [0, 0];
    const lowest = Math.min(...this.#values(element, this.#alsa.mixer_selem_get_playback_volume));
    return max > min ? Math.floor((100 * (lowest - min)) / (max - min)) : 100;
  }

  #range(element: Pointer, get: Alsa[keyof Alsa]): [number, number] | undefined {
    const [min, max] = [[0], [0]];
    return get(element, min, max) < 0 || min[0] >= max[0] ? undefined : [min[0], max[0]];
  }

  #values(element: Pointer, get: Alsa[keyof Alsa]): number[] {
    return CHANNELS.flatMap((channel) => {
      const value = [0];
      return this.#alsa.mixer_selem_has_playback_channel(element, channel) && get(element, channel, value) >= 0
        ? value
        : [];
    });
  }
}
