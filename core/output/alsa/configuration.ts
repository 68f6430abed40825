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

/**
 * A private, fresh copy of ALSA's configuration. PortAudio walks and frees the global one
 * with no lock, from the output thread.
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
      const isTemplate = this.#text(node)?.startsWith('cards.') || (this.#find(node, '@args') && id[0] !== 'bluealsa');
      if (!isTemplate && !NOT_OUTPUTS.test(id[0])) names.push(id[0]);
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
    const types = this.#chain(name);
    if (types.some((type) => WIRELESS_TYPES.test(type))) return 'wireless';
    return types.some((type) => ALTERING_TYPES.test(type)) ? 'shared' : 'plugin';
  }

  /** The types and names met on the way from a PCM through its slaves. */
  #chain(name: string): string[] {
    const met: string[] = [];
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
        node = named(alias);
        continue;
      }
      met.push(this.#text(this.#find(node, 'type')) ?? '');
      const slave = this.#find(node, 'slave') ?? this.#find(node, 'playback') ?? this.#find(node, 'slaves.a');
      const slaveName = this.#text(slave);
      node = this.#find(slaveName === undefined ? slave : this.#find(this.top, `pcm_slave.${slaveName}`), 'pcm');
    }
    return met;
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
