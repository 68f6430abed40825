/** Our side of Windows' and macOS's media panels, against STAND-INS. Neither system has run this. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import koffi from 'koffi';
import { callHandler, pressButton, windows, windowsLibrary } from '../support/winrt-stand-in.ts';

const track = {
  title: 'Été 𝄞',
  artists: ['A', 'B'],
  albumArtists: ['C'],
  album: 'D',
  seconds: 180,
  coverPath: 'c.jpg',
};
const shown = { track, status: { state: 'paused', seconds: 12 } };

function recordingPlayer() {
  const asked = [];
  return { asked, press: (button) => asked.push(button), seek: (seconds) => asked.push(seconds) };
}

test("Windows' overlay is given the track, and its buttons reach the player", async (context) => {
  context.mock.method(koffi, 'load', () => windowsLibrary);
  const { openTransportControls } = await import('../../electron/media-panel/windows.ts');
  const { guid } = await import('../../core/output/wasapi/com.ts');
  const player = recordingPlayer();
  const show = openTransportControls(player, 0x1234n);
  show(shown);
  const buttons = ['Play', 'Stop', 'Pause', 'Previous', 'Next'].map((name) => [`Is${name}Enabled`, 1]);
  assert.deepEqual(windows.shown, {
    ...Object.fromEntries(buttons),
    IsEnabled: 1,
    PlaybackStatus: 4,
    Type: 1,
    Title: 'Été 𝄞',
    Artist: 'A, B',
    AlbumArtist: 'C',
    AlbumTitle: 'D',
    Thumbnail: 'c.jpg',
  });
  assert.deepEqual([windows.window, windows.held], [0x1234n, 1]);

  for (const button of [0, 1, 2, 3, 6, 7]) assert.equal(await pressButton(button), 0);
  assert.deepEqual(player.asked, ['play', 'pause', 'stop', 'next', 'previous']);
  const out = Buffer.alloc(8);
  assert.equal(await callHandler(0, guid('0557e996-7b23-5bae-aa81-ea0d671143a4'), out), 0);
  assert.equal(out.readBigUInt64LE(), windows.handler);
  assert.equal(await callHandler(0, guid('00000003-0000-0000-c000-000000000046'), out), 0x80004002);
  assert.equal(out.readBigUInt64LE(), 0n);

  show({ status: { state: 'stopped' } });
  assert.equal(windows.values.IsEnabled, 0);
});

test("macOS's Now Playing is given the track, and its commands reach the player", async (context) => {
  const centre = { pools: 0 };
  const [methods, actions] = [new Map(), new Map()];
  const constants = [];
  const MESSAGES = {
    'stringWithUTF8String:': (_class, text) => text,
    'numberWithDouble:': (_class, value) => value,
    dictionary: () => ({}),
    'setObject:forKey:': (info, value, key) => (info[constants[Number(key) - 1]] = value),
    'setNowPlayingInfo:': (_centre, info) => (centre.info = info),
    'setPlaybackState:': (_centre, state) => (centre.state = state),
    'addTarget:action:': (command, _target, action) => actions.set(command, action),
    positionTime: (event) => Number(event),
  };
  const RUNTIME = {
    objc_msgSend: (to, name, ...values) => MESSAGES[name]?.(to, ...values) ?? name,
    class_addMethod: (_class, name, code) => methods.set(name, code),
    objc_allocateClassPair: (_base, name) => name,
    objc_autoreleasePoolPush: () => centre.pools++,
    objc_autoreleasePoolPop: () => centre.pools--,
  };
  context.mock.method(koffi, 'load', () => ({
    func: (declaration) => RUNTIME[/(\w+)(\(|$)/.exec(declaration)[1]] ?? ((name) => name),
    symbol: (name) => new BigUint64Array([BigInt(constants.push(name))]),
  }));
  const { openNowPlaying } = await import('../../electron/media-panel/macos.ts');
  const player = recordingPlayer();
  openNowPlaying(player)(shown);
  const info = {
    MPMediaItemPropertyTitle: 'Été 𝄞',
    MPMediaItemPropertyArtist: 'A, B',
    MPMediaItemPropertyAlbumTitle: 'D',
    MPMediaItemPropertyPlaybackDuration: 180,
    MPNowPlayingInfoPropertyElapsedPlaybackTime: 12,
    MPNowPlayingInfoPropertyPlaybackRate: 0,
  };
  assert.deepEqual(centre, { pools: 0, state: 2, info });

  const method = koffi.proto('long', ['void *', 'void *', 'void *']);
  for (const command of ['togglePlayPauseCommand', 'nextTrackCommand', 'changePlaybackPositionCommand'])
    assert.equal(koffi.call(methods.get(actions.get(command)), method, null, null, 42n), 0);
  assert.deepEqual(player.asked, ['toggle', 'next', 42]);
});
