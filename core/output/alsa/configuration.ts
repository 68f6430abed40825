import type { Device } from '../types.ts';
import type { Alsa, Pointer } from './library.ts';

const COMPOUND = 1024;
const LONGEST_CHAIN = 16;

const WIRELESS_TYPES = /^(bluealsa|bluetooth|a2dp|raop|airplay)$/;
/** Mixers, and plug-ins that may change samples. */
const ALTERING_TYPES =
  /^(pulse|pipewire|jack|oss|dmix|dsnoop|plug|softvol|route|rate|linear|lfloat|alaw|mulaw|adpcm|ladspa|equal|speex|upmix|vdownmix|a52|dca|cdsp)$/;
/** ALSA's own templates and parts, which are not outputs. The default is offered as "System output". */
const NOT_OUTPUTS = /^(default|null|lavrate|samplerate|speexrate|speex|upmix|vdownmix|oss)$/;

function cardIn(address: string): string | undefined {
  return /^hw:(?:CARD=)?"?([^,"]+)/.exec(address)?.[1];
}

/**
 * A private, fresh copy of ALSA's configuration. PortAudio walks and frees the global one
 * with no lock, from the thread that captures.
 */
export class Configuration {
  readonly top: Pointer | null;
  readonly #alsa: Alsa;

  constructor(alsa: Alsa) {
    const top: (Pointer | null)[] = [null];
    const update: (Pointer | null)[] = [null];
    alsa.config_update_r(top, update, null);
    if (update[0]) alsa.config_update_free(update[0]);
    this.#alsa = alsa;
    this.top = top[0];
  }

  free(): void {
    if (this.top) this.#alsa.config_unref(this.top);
  }

  /** The PCMs that the user or a sound server has defined, and that open by their name alone. */
  pcmNames(): string[] {
    const alsa = this.#alsa;
    const pcms = this.#find(this.top, 'pcm');
    if (!pcms || alsa.config_get_type(pcms) !== COMPOUND) return [];
    const names: string[] = [];
    const end: Pointer = alsa.config_iterator_end(pcms);
    for (let at: Pointer = alsa.config_iterator_first(pcms); at !== end; at = alsa.config_iterator_next(at)) {
      const node: Pointer = alsa.config_iterator_entry(at);
      const id = [''];
      alsa.config_get_id(node, id);
      if (!this.#isTemplate(id[0]) && !NOT_OUTPUTS.test(id[0])) names.push(id[0]);
    }
    return names;
  }

  /** The stock default is a mixer on the first card. Any other has been defined by the user or a sound server. */
  defaultKind(): 'stock' | 'defined' | undefined {
    const definition = this.#find(this.top, 'pcm.default');
    if (!definition) return undefined;
    return this.#text(definition)?.startsWith('cards.') ? 'stock' : 'defined';
  }

  /** What the definition says of the link. `plugin` may still prove to be `direct` once the PCM is open. */
  linkOf(name: string): Exclude<Device['link'], 'direct'> {
    const types = this.#chain(name).met;
    if (types.some((type) => WIRELESS_TYPES.test(type))) return 'wireless';
    return types.some((type) => ALTERING_TYPES.test(type)) ? 'shared' : 'plugin';
  }

  definesControl(name: string): boolean {
    return !name.includes(':') && this.#find(this.top, `ctl.${name}`) !== null;
  }

  /** The number of the card that an address leads to, if it leads to one. */
  cardOf(address: string): number | undefined {
    const card = cardIn(address) ?? this.#chain(address).card;
    const index: number = card === undefined ? -1 : this.#alsa.card_get_index(card);
    return index < 0 ? undefined : index;
  }

  /** "spdif" is one by way of its alias "iec958". An alias that gives the arguments, such as "hw:1", is not. */
  #isTemplate(name: string): boolean {
    for (let step = 0; step < LONGEST_CHAIN; step++) {
      const node = this.#find(this.top, `pcm.${name}`);
      const alias = this.#text(node);
      if (alias === undefined) return this.#find(node, '@args') !== null && name !== 'bluealsa';
      if (alias.startsWith('cards.')) return true;
      if (alias.includes(':')) return false;
      name = alias.replace(/^pcm\./, '');
    }
    return true;
  }

  /** The types and names met on the way from a PCM through its slaves, and the card at the end. */
  #chain(name: string): { met: string[]; card?: string } {
    const met: string[] = [];
    let card: string | undefined;
    const named = (reference: string): Pointer | null => {
      const base = reference.split(':')[0].replace(/^(cards\.)?pcm\./, '');
      // ALSA's stock default is built per card at run time, and is always a converting mixer.
      met.push(/^(sys)?default$/.test(base) && reference.startsWith('cards.') ? 'plug' : base);
      return reference.startsWith('cards.') ? null : this.#find(this.top, `pcm.${base}`);
    };
    let node = this.#find(this.top, `pcm.${name}`);
    for (let step = 0; node && step < LONGEST_CHAIN; step++) {
      const alias = this.#text(node);
      if (alias !== undefined) {
        card ??= cardIn(alias);
        node = named(alias);
        continue;
      }
      met.push(this.#text(this.#find(node, 'type')) ?? '');
      if (met.at(-1) === 'hw') card ??= this.#textOrNumber(this.#find(node, 'card'));
      const slave = this.#find(node, 'slave') ?? this.#find(node, 'playback') ?? this.#find(node, 'slaves.a');
      const slaveName = this.#text(slave);
      node = this.#find(slaveName === undefined ? slave : this.#find(this.top, `pcm_slave.${slaveName}`), 'pcm');
    }
    return { met, card };
  }

  #textOrNumber(node: Pointer | null): string | undefined {
    const number = [0];
    return node && this.#alsa.config_get_integer(node, number) === 0 ? String(number[0]) : this.#text(node);
  }

  #find(parent: Pointer | null, key: string): Pointer | null {
    const found: (Pointer | null)[] = [null];
    return parent && this.#alsa.config_search(parent, key, found) === 0 ? found[0] : null;
  }

  #text(node: Pointer | null): string | undefined {
    const text: (string | null)[] = [null];
    return node && this.#alsa.config_get_string(node, text) === 0 ? (text[0] ?? undefined) : undefined;
  }
}

export function withConfiguration<T>(alsa: Alsa, work: (configuration: Configuration) => T): T {
  const configuration = new Configuration(alsa);
  try {
    return work(configuration);
  } finally {
    configuration.free();
  }
}
