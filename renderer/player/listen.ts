/** Plays what the Virtual DAC decodes through this window's own sound output. */
import { create } from 'zustand';
import type { ListenBlock } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { useConnection } from '../connection/connect.ts';
import { followStream } from '../connection/use-stream.ts';

/** Blocks come unevenly, so they are played this far behind. */
const DELAY_SECONDS = 0.35;
/** The two clocks drift apart. Past this, a block is dropped to catch up. */
const MOST_DELAY_SECONDS = 2.5;

export const useListening = create<{ stop: (() => void) | null }>(() => ({ stop: null }));

export const LISTEN_LABEL = window.onebit ? 'Listen on this computer' : 'Listen in this browser';

function decode({ rate, pcm }: ListenBlock): AudioBuffer | undefined {
  const samples = new DataView(Uint8Array.from(atob(pcm), (character) => character.charCodeAt(0)).buffer);
  const length = samples.byteLength / 4;
  if (length === 0) return undefined;
  const buffer = new AudioBuffer({ length, numberOfChannels: 2, sampleRate: rate });
  for (const channel of [0, 1]) {
    const out = buffer.getChannelData(channel);
    for (let frame = 0; frame < length; frame++) out[frame] = samples.getInt16(4 * frame + 2 * channel, true) / 32_768;
  }
  return buffer;
}

function start(): () => void {
  // Made here, since a browser lets sound start only from a click.
  let context = new AudioContext({ sampleRate: 44_100 });
  let nextFrame = 0;

  function play(block: ListenBlock): void {
    const buffer = decode(block);
    if (!buffer) return;
    // At any other rate each block would be resampled alone, with a click at every join.
    if (context.sampleRate !== block.rate) {
      void context.close();
      context = new AudioContext({ sampleRate: block.rate });
      nextFrame = 0;
    }
    const ahead = nextFrame / block.rate - context.currentTime;
    if (ahead > MOST_DELAY_SECONDS) return;
    if (ahead <= 0) nextFrame = Math.ceil((context.currentTime + DELAY_SECONDS) * block.rate);
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start(nextFrame / block.rate);
    nextFrame += buffer.length;
  }

  let stopStream = followStream(api.player.listen, play);
  const stopWatching = useConnection.subscribe((now, before) => {
    if (now.epoch !== before.epoch) stopStream = followStream(api.player.listen, play);
  });
  return () => {
    stopWatching();
    stopStream();
    void context.close();
  };
}

export function setListening(on: boolean): void {
  useListening.getState().stop?.();
  useListening.setState({ stop: on ? start() : null });
}
