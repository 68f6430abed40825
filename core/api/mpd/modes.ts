import type { PlayerStatus } from '../../playback/types.ts';
import type { Api } from '../router.ts';

export type Single = '0' | '1' | 'oneshot';

/** MPD's switches in the player's terms. The player has no `consume` and no lasting `single`, so they are kept here. */
export class Modes {
  consume = false;
  readonly #api: Api;
  #keepsStopping = false;
  #last: PlayerStatus | undefined;

  constructor(api: Api) {
    this.#api = api;
  }

  single({ repeat, stopAfterCurrent }: PlayerStatus): Single {
    return repeat === 'one' || this.#keepsStopping ? '1' : stopAfterCurrent ? 'oneshot' : '0';
  }

  async set(changes: { repeat?: boolean; single?: Single }): Promise<void> {
    const status = await this.#api.player.status();
    const { repeat = status.repeat !== 'off', single = this.single(status) } = changes;
    this.#keepsStopping = single === '1' && !repeat;
    await this.#api.player.setOrder({ repeat: !repeat ? 'off' : single === '1' ? 'one' : 'all' });
    await this.#api.player.setStopAfterCurrent({ enabled: this.#keepsStopping || single === 'oneshot' });
  }

  /** Is given every status. */
  async follow(now: PlayerStatus): Promise<void> {
    const before = this.#last;
    // While a track is being looked up, it is not yet known what plays.
    if (!now.entry && now.index >= 0) return;
    this.#last = now;
    if (!before?.entry || before.state === 'stopped') return this.#rearm(now);
    const wasLast = before.index === before.queueLength - 1;
    const sameQueue = now.queueLength === before.queueLength && now.entry?.key !== before.entry.key;
    const movedOn = sameQueue && (wasLast ? now.index <= 0 : now.index === before.index + 1);
    const { key } = before.entry;
    // A new queue may happen to be as long as the old.
    if (movedOn && this.consume && (await this.#api.queue.indexOf({ key })) >= 0)
      await this.#api.queue.remove({ keys: [key] });
    // It was switched off in the app.
    if (before.stopAfterCurrent && !now.stopAfterCurrent && now.state !== 'stopped' && !sameQueue)
      this.#keepsStopping = false;
    await this.#rearm(now);
  }

  async #rearm({ state, stopAfterCurrent, repeat }: PlayerStatus): Promise<void> {
    if (repeat !== 'off') this.#keepsStopping = false;
    if (this.#keepsStopping && state === 'playing' && !stopAfterCurrent)
      await this.#api.player.setStopAfterCurrent({ enabled: true });
  }
}
