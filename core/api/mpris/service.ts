import { fileURLToPath, pathToFileURL } from 'node:url';
import Service from '@jellybrick/mpris-service';
import type { App } from '../../app/app.ts';
import { SystemPlayer, type Shown, type ShownTrack } from '../system-player.ts';
import { decibelsOf, sliderOf } from '../volume-scale.ts';
import type { DesktopActions } from './desktop-actions.ts';

const MICROSECONDS = 1e6;
const NO_TRACK = '/org/mpris/MediaPlayer2/TrackList/NoTrack';
const STATES = { playing: 'Playing', paused: 'Paused', stopped: 'Stopped' } as const;
const LOOPS = { off: 'None', all: 'Playlist', one: 'Track' } as const;
const REPEATS = { None: 'off', Playlist: 'all', Track: 'one' } as const;
const MIME_TYPES = ['x-dsf', 'x-dff', 'flac', 'x-wavpack', 'x-wav', 'x-aiff', 'mp4', 'mpeg', 'ogg', 'x-opus+ogg'];

const trackId = (key: number): string => `/app/onebit/player/track/${key}`;

function metadataOf(track: ShownTrack | undefined): Service['metadata'] {
  if (!track) return { 'mpris:trackid': NO_TRACK };
  return {
    'mpris:trackid': trackId(track.key),
    'mpris:length': Math.round(track.seconds * MICROSECONDS),
    'xesam:title': track.title,
    'xesam:album': track.album,
    'xesam:artist': track.artists,
    'xesam:albumArtist': track.albumArtists,
    ...(track.coverPath && { 'mpris:artUrl': pathToFileURL(track.coverPath).href }),
  };
}

function show(service: Service, { status, track, jumped }: Shown): void {
  const hasMusic = status.queueLength > 0;
  service.metadata = metadataOf(track);
  service.playbackStatus = STATES[status.state];
  service.loopStatus = LOOPS[status.repeat];
  service.shuffle = status.shuffle;
  service.volume = sliderOf(status.volume.db);
  service.canPlay = service.canPause = service.canGoNext = service.canGoPrevious = hasMusic;
  service.canSeek = track !== undefined;
  if (jumped) service.seeked(status.seconds * MICROSECONDS);
}

function obey(service: Service, player: SystemPlayer): void {
  for (const button of ['play', 'pause', 'stop', 'next', 'previous'] as const)
    service.on(button, () => player.press(button));
  service.on('playpause', () => player.press('toggle'));
  service.on('seek', (offset) => player.seek(player.status().seconds + offset / MICROSECONDS));
  service.on('position', ({ trackId: id, position }) => {
    const { entry } = player.status();
    const seconds = position / MICROSECONDS;
    // One that was meant for the track before, or lies outside this one, is to be ignored.
    if (entry && id === trackId(entry.key) && seconds >= 0 && seconds <= entry.info.seconds) player.seek(seconds);
  });
  service.on('volume', (slider) => void player.run((api) => api.player.setVolume({ db: decibelsOf(slider) })));
  service.on('shuffle', (shuffle) => void player.run((api) => api.player.setOrder({ shuffle })));
  service.on('loopStatus', (loop) => void player.run((api) => api.player.setOrder({ repeat: REPEATS[loop] })));
  service.on(
    'open',
    ({ uri }) => void player.run(async (api) => api.player.playPaths({ paths: [fileURLToPath(uri)] })),
  );
}

export function startService(app: App, desktop?: DesktopActions): () => void {
  const player = new SystemPlayer(app);
  const service = new Service({
    name: 'onebit',
    identity: 'Onebit',
    desktopEntry: desktop?.entry,
    supportedUriSchemes: ['file'],
    supportedMimeTypes: MIME_TYPES.map((type) => `audio/${type}`),
  });
  service.canRaise = service.canQuit = desktop !== undefined;
  service.on('raise', () => desktop?.raise()).on('quit', () => desktop?.quit());
  service.getPosition = () => player.status().seconds * MICROSECONDS;
  obey(service, player);

  let online = true;
  function withdraw(): void {
    if (!online) return;
    online = false;
    stopWatching();
    // The package has no method for this.
    service['_bus'].disconnect();
  }
  // A bus that is not there, or that ends at logout, is no reason to stop the music.
  service.on('error', withdraw);
  const stopWatching = player.watch((shown) => {
    try {
      show(service, shown);
    } catch {
      queueMicrotask(withdraw);
    }
  });
  return withdraw;
}
