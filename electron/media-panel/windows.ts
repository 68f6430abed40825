/** The System Media Transport Controls. Methods are called by their places, as windows.media.idl orders them. */
import koffi from 'koffi';
import type { Button, Shown, ShownTrack, SystemPlayer } from '../../core/api/system-player.ts';
import { ComObject, guid, received } from '../../core/output/wasapi/com.ts';
import { eventHandler, factoryOf, withString } from './winrt.ts';

const QUERY_INTERFACE = 0;
const INTEROP = { id: 'ddb0472d-c911-4a1f-86d9-dc3d71a95f5a', forWindow: 6 };
const CONTROLS = {
  id: '99fa3ff4-1742-42a6-902e-087d41f965ec',
  setStatus: 7,
  display: 8,
  setEnabled: 11,
  /** Play, stop, pause, previous and next. */
  setButtonsEnabled: [13, 15, 17, 25, 27],
  onButton: 32,
};
const DISPLAY = { setType: 7, setThumbnail: 11, music: 12, clear: 16, update: 17 };
const MUSIC = { setTitle: 7, setAlbumArtist: 9, setArtist: 11 };
const MUSIC_2 = { id: '00368462-97d3-44b9-b00f-008afcefaf18', setAlbum: 7 };
const BUTTON_EVENT = { handlerId: '0557e996-7b23-5bae-aa81-ea0d671143a4', button: 6 };
const STREAM_REFERENCES = { id: '857309dc-3fbf-4e7d-986f-ef3b1a07a964', fromStream: 8 };
const STREAM_ID = '905a0fe1-bc53-11df-8c49-001e4fc686da';

const MUSIC_TYPE = 1;
const READ_ONLY = 0;
const STATUSES = { stopped: 2, playing: 3, paused: 4 };
const BUTTONS: Record<number, Button | undefined> = { 0: 'play', 1: 'pause', 2: 'stop', 6: 'next', 7: 'previous' };

const openStream = koffi
  .load('shcore.dll')
  .func('uint32 CreateRandomAccessStreamOnFile(str16, uint32, const void *, void *)');

function showCover(display: ComObject, path: string): void {
  const stream = received((out) => openStream(path, READ_ONLY, guid(STREAM_ID), out));
  if (!stream) return;
  const references = factoryOf('Windows.Storage.Streams.RandomAccessStreamReference', STREAM_REFERENCES.id);
  const reference = references?.use((factory) => factory.get(STREAM_REFERENCES.fromStream, stream));
  if (reference) new ComObject(reference).use(() => display.call(DISPLAY.setThumbnail, reference));
  new ComObject(stream).release();
}

function showTrack(display: ComObject, track: ShownTrack): void {
  const set = (on: ComObject, slot: number, text: string): number => withString(text, (value) => on.call(slot, value));
  display.call(DISPLAY.clear);
  display.call(DISPLAY.setType, MUSIC_TYPE);
  display.child(DISPLAY.music)?.use((music) => {
    set(music, MUSIC.setTitle, track.title);
    set(music, MUSIC.setArtist, track.artists.join(', '));
    set(music, MUSIC.setAlbumArtist, track.albumArtists.join(', '));
    music.child(QUERY_INTERFACE, guid(MUSIC_2.id))?.use((more) => set(more, MUSIC_2.setAlbum, track.album));
  });
  if (track.coverPath) showCover(display, track.coverPath);
  display.call(DISPLAY.update);
}

export function openTransportControls(player: SystemPlayer, window: bigint): (shown: Shown) => void {
  const interop = factoryOf('Windows.Media.SystemMediaTransportControls', INTEROP.id);
  const controls = interop?.use((factory) => factory.child(INTEROP.forWindow, window, guid(CONTROLS.id)));
  if (!controls) throw new Error('this Windows has no media transport controls');

  const handler = eventHandler(BUTTON_EVENT.handlerId, (event) => {
    const button = BUTTONS[Number(event.get(BUTTON_EVENT.button))];
    if (button) player.press(button);
  });
  controls.get(CONTROLS.onButton, handler);
  for (const slot of CONTROLS.setButtonsEnabled) controls.call(slot, 1);

  return ({ track, status }) => {
    controls.call(CONTROLS.setEnabled, track ? 1 : 0);
    controls.call(CONTROLS.setStatus, STATUSES[status.state]);
    if (track) controls.child(CONTROLS.display)?.use((display) => showTrack(display, track));
  };
}
