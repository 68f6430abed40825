/** The player as the system's own controls see it: MPRIS, Windows' media overlay and macOS's Now Playing. */
import { createRouterClient } from '@orpc/server';
import type { App } from '../app/app.ts';
import { messageOf } from '../errors.ts';
import { valuesOf } from '../formats/tags/values.ts';
import type { PlayerStatus, QueueEntry } from '../playback/types.ts';
import { jumpDetector } from './jumps.ts';
import { router, type Api } from './router.ts';

const COVER_PIXELS = 512;

export type Button = 'play' | 'pause' | 'toggle' | 'stop' | 'next' | 'previous';

export interface ShownTrack {
  key: number;
  title: string;
  artists: string[];
  albumArtists: string[];
  album: string;
  seconds: number;
  /** A JPEG. It may come a moment after the rest. */
  coverPath?: string;
}

export interface Shown {
  status: PlayerStatus;
  track: ShownTrack | undefined;
  jumped: boolean;
}

/** A NUL would end a native string, and D-Bus refuses one. */
const plain = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

function trackOf({ key, title, info }: QueueEntry, coverPath: string | undefined): ShownTrack {
  const values = valuesOf(info.tags);
  const all = (name: string): string[] => (values.get(name) ?? []).map(plain);
  const album = plain(info.tags.album ?? '');
  const { seconds } = info;
  return {
    key,
    title: plain(title),
    artists: all('ARTIST'),
    albumArtists: all('ALBUMARTIST'),
    album,
    seconds,
    coverPath,
  };
}

export class SystemPlayer {
  readonly #app: App;
  readonly #api: Api;

  constructor(app: App) {
    this.#app = app;
    this.#api = createRouterClient(router, { context: { app, caller: 'mpris' } });
  }

  status(): PlayerStatus {
    return this.#app.player.status();
  }

  /** These controls cannot show a failure, so it becomes a notice. */
  async run(action: (api: Api) => Promise<unknown>): Promise<void> {
    await action(this.#api).catch((error: unknown) =>
      this.#app.notify({ level: 'warning', message: messageOf(error) }),
    );
  }

  press(button: Button): void {
    const playing = this.status().state === 'playing';
    const route = button === 'toggle' ? (playing ? 'pause' : 'resume') : button === 'play' ? 'resume' : button;
    void this.run((api) => api.player[route]());
  }

  seek(seconds: number): void {
    const { entry } = this.status();
    if (!entry) return;
    if (seconds >= entry.info.seconds) this.press('next');
    else void this.run((api) => api.player.seek({ seconds: Math.max(0, seconds) }));
  }

  /** Calls `listener` now, and when anything changes but the steady advance of the place. Gives what ends that. */
  watch(listener: (shown: Shown) => void): () => void {
    const hasJumped = jumpDetector();
    let cover: { id?: string | null; path?: string } = {};
    let last = '';
    let watching = true;

    const fetchCover = async (wanted: typeof cover): Promise<void> => {
      if (!wanted.id) return;
      wanted.path = await this.#app.library.call('coverFile', wanted.id, COVER_PIXELS).catch(() => undefined);
      if (watching) update(this.status());
    };
    const update = (status: PlayerStatus): void => {
      const { entry, state, shuffle, repeat, volume, queueLength } = status;
      if (entry?.coverId !== cover.id) void fetchCover((cover = { id: entry?.coverId }));
      const track = entry ? trackOf(entry, cover.path) : undefined;
      const jumped = hasJumped(status);
      const now = JSON.stringify([track, state, shuffle, repeat, volume.db, queueLength > 0]);
      if (now === last && !jumped) return;
      last = now;
      listener({ status, track, jumped });
    };

    this.#app.player.on('status', update);
    update(this.status());
    return () => {
      watching = false;
      this.#app.player.off('status', update);
    };
  }
}
