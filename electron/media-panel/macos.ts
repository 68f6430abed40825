/** Now Playing, through the Objective-C runtime: MediaPlayer's MPNowPlayingInfoCenter and MPRemoteCommandCenter. */
import koffi from 'koffi';
import type { Button, Shown, SystemPlayer } from '../../core/api/system-player.ts';

type Id = bigint | null;

const COMMANDS: Record<string, Button> = {
  playCommand: 'play',
  pauseCommand: 'pause',
  togglePlayPauseCommand: 'toggle',
  stopCommand: 'stop',
  nextTrackCommand: 'next',
  previousTrackCommand: 'previous',
};
/** MPNowPlayingPlaybackState. */
const STATES = { playing: 1, paused: 2, stopped: 3 };
const HANDLED = 0;

const objc = koffi.load('/usr/lib/libobjc.A.dylib');
const mediaPlayer = koffi.load('/System/Library/Frameworks/MediaPlayer.framework/MediaPlayer');
const classNamed: (name: string) => Id = objc.func('void *objc_getClass(const char *)');
const selector: (name: string) => Id = objc.func('void *sel_registerName(const char *)');
const newClass = objc.func('void *objc_allocateClassPair(void *, const char *, size_t)');
const addMethod = objc.func('bool class_addMethod(void *, void *, void *, const char *)');
const registerClass = objc.func('void objc_registerClassPair(void *)');
const openPool = objc.func('void *objc_autoreleasePoolPush()');
const closePool = objc.func('void objc_autoreleasePoolPop(void *)');
const HANDLER = koffi.pointer(koffi.proto('long', ['void *', 'void *', 'void *']));

/** objc_msgSend must be called with exactly the method's own signature, never as a variadic function. */
function sender<Result = Id>(
  result: string,
  ...types: string[]
): (to: Id, name: string, ...values: unknown[]) => Result {
  const call = objc.func('objc_msgSend', result, ['void *', 'void *', ...types]);
  return (to, name, ...values) => call(to, selector(name), ...values);
}

const ask = sender('void *');
const askDouble = sender<number>('double');
const makeFromText = sender('void *', 'const char *');
const makeFromDouble = sender('void *', 'double');
const setNumber = sender('void', 'long');
const setObject = sender('void', 'void *');
const setPair = sender('void', 'void *', 'void *');

function objectOf(value: string | number): Id {
  return typeof value === 'string'
    ? makeFromText(classNamed('NSString'), 'stringWithUTF8String:', value.toWellFormed())
    : makeFromDouble(classNamed('NSNumber'), 'numberWithDouble:', value);
}

function infoOf({ track, status }: Shown): Id {
  if (!track) return null;
  const fields = {
    MPMediaItemPropertyTitle: track.title,
    MPMediaItemPropertyArtist: track.artists.join(', '),
    MPMediaItemPropertyAlbumTitle: track.album,
    MPMediaItemPropertyPlaybackDuration: track.seconds,
    MPNowPlayingInfoPropertyElapsedPlaybackTime: status.seconds,
    MPNowPlayingInfoPropertyPlaybackRate: status.state === 'playing' ? 1 : 0,
  };
  const info = ask(classNamed('NSMutableDictionary'), 'dictionary');
  for (const [name, value] of Object.entries(fields))
    setPair(info, 'setObject:forKey:', objectOf(value), koffi.decode(mediaPlayer.symbol(name), 'void *'));
  return info;
}

/** The commands call methods of an object, whose class is made here. It lives as long as the app. */
function obey(handlers: Record<string, (event: Id) => void>): void {
  const kind = newClass(classNamed('NSObject'), 'OnebitRemoteCommandTarget', 0);
  if (!kind) throw new Error('its commands are taken already');
  for (const [command, handle] of Object.entries(handlers)) {
    const method = (_self: Id, _selector: Id, event: Id): number => {
      handle(event);
      return HANDLED;
    };
    addMethod(kind, selector(`${command}:`), koffi.register(method, HANDLER), 'q@:@');
  }
  registerClass(kind);
  const target = ask(kind, 'new');
  const centre = ask(classNamed('MPRemoteCommandCenter'), 'sharedCommandCenter');
  for (const command of Object.keys(handlers))
    setPair(ask(centre, command), 'addTarget:action:', target, selector(`${command}:`));
}

export function openNowPlaying(player: SystemPlayer): (shown: Shown) => void {
  obey({
    ...Object.fromEntries(Object.entries(COMMANDS).map(([command, button]) => [command, () => player.press(button)])),
    changePlaybackPositionCommand: (event) => player.seek(askDouble(event, 'positionTime')),
  });
  return (shown) => {
    const pool = openPool();
    try {
      const centre = ask(classNamed('MPNowPlayingInfoCenter'), 'defaultCenter');
      setObject(centre, 'setNowPlayingInfo:', infoOf(shown));
      setNumber(centre, 'setPlaybackState:', STATES[shown.status.state]);
    } finally {
      closePool(pool);
    }
  };
}
