import { setMaxListeners } from 'node:events';
import { NETWORK_LIMITS } from '../network/limits.ts';
import type { Device } from '../types.ts';
import { parseDescription } from './description.ts';
import { fetchXml } from './fetch-xml.ts';
import { Renderer } from './renderer.ts';
import { Search } from './search.ts';
import { parseXml } from './xml.ts';

const ROUND_MS = 1000;
/** Multicast is easily lost, so the first rounds all search, as do those while a renderer is missed. */
const EAGER_ROUNDS = 15;
const ROUNDS_BETWEEN_SEARCHES = 5;
/** After this long without an answer to a search, a renderer is asked directly whether it is there. */
const QUIET_ROUNDS = 16;
const MOST_EXAMINED_AT_ONCE = 8;

interface Found {
  renderer: Renderer;
  location: string;
  heardInRound: number;
}

/** The renderers that are on the network now. */
export class Renderers {
  readonly #found = new Map<string, Found>();
  /** The descriptions that are being read, or that were of no use, each with the round until which it is left alone. */
  readonly #resting = new Map<string, number>();
  readonly #search = new Search((location) => this.#hear(location));
  readonly #closing = new AbortController();
  readonly #timer = setInterval(() => this.#nextRound(), ROUND_MS);
  #round = 0;
  #eagerUntil = EAGER_ROUNDS;
  #examining = 0;

  constructor() {
    setMaxListeners(0, this.#closing.signal);
    this.#search.ask();
  }

  devices(): Device[] {
    return [...this.#found.values()].filter(({ renderer }) => !renderer.isLost).map(({ renderer }) => renderer.device);
  }

  find(id: string): Renderer | undefined {
    const renderer = this.#found.get(id)?.renderer;
    return renderer?.isLost ? undefined : renderer;
  }

  close(): void {
    clearInterval(this.#timer);
    this.#search.close();
    this.#closing.abort();
  }

  #nextRound(): void {
    const round = ++this.#round;
    for (const [id, found] of this.#found) {
      const { renderer } = found;
      if (renderer.isLost) {
        this.#found.delete(id);
        this.#eagerUntil = round + 2 * EAGER_ROUNDS;
      } else if (round - found.heardInRound > QUIET_ROUNDS) {
        found.heardInRound = round;
        renderer.state().catch(() => (renderer.isLost = true));
      }
    }
    for (const [location, until] of this.#resting) if (until < round) this.#resting.delete(location);
    if (round <= this.#eagerUntil || round % ROUNDS_BETWEEN_SEARCHES === 0) this.#search.ask();
  }

  #hear(location: URL): void {
    const known = [...this.#found.values()].filter(
      (found) => found.location === location.href && !found.renderer.isLost,
    );
    for (const found of known) found.heardInRound = this.#round;
    if (known.length > 0 || this.#resting.has(location.href)) return;
    if (this.#examining >= MOST_EXAMINED_AT_ONCE || this.#resting.size >= NETWORK_LIMITS.connections) return;
    this.#resting.set(location.href, Infinity);
    this.#examining++;
    void this.#examine(location)
      .catch(() => {})
      .finally(() => {
        this.#examining--;
        this.#resting.set(location.href, this.#round + 2);
      });
  }

  async #examine(location: URL): Promise<void> {
    const { signal } = this.#closing;
    const { status, bytes } = await fetchXml(location, { signal });
    if (status !== 200) return;
    for (const description of parseDescription(parseXml(bytes), location).slice(0, NETWORK_LIMITS.devices)) {
      const known = this.#found.get(`upnp:${description.udn}`);
      // Another host cannot take the place of a renderer that is still there.
      if (known && !known.renderer.isLost && known.renderer.host !== location.hostname) continue;
      const renderer = await Renderer.examine(description, signal);
      if (known || this.#found.size < NETWORK_LIMITS.devices)
        this.#found.set(renderer.id, { renderer, location: location.href, heardInRound: this.#round });
    }
  }
}
