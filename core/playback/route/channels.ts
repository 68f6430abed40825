import { speakersOf, type AudioFormat } from '../../audio.ts';
import { findSpeaker, type ChannelMap } from '../../dsp/channel-map.ts';

type Layout = Pick<AudioFormat, 'channels' | 'speakers'>;

export const STEREO: Layout = { channels: 2 };

const MOST_NAMED_CHANNELS = 8;

function mapOnto(layout: Layout, count: number): ChannelMap | undefined {
  const map: ChannelMap = Array.from({ length: count }, () => null);
  if (layout.channels === 1) return map.fill(0, 0, 2);
  const outputs = speakersOf({ channels: Math.min(count, MOST_NAMED_CHANNELS) });
  for (const [channel, speaker] of (layout.channels === 2 ? speakersOf(STEREO) : speakersOf(layout)).entries()) {
    const output = findSpeaker(outputs, speaker);
    if (output < 0 || map[output] !== null) return undefined;
    map[output] = channel;
  }
  return map;
}

/** The narrowest of `counts` that has a speaker for every channel. Mono goes to both sides wherever there are two. */
export function fitChannels(layout: Layout, counts: number[]): ChannelMap | undefined {
  const wide = counts.filter((count) => count >= 2);
  for (const count of wide.length > 0 ? wide : counts) {
    const map = mapOnto(layout, count);
    if (map) return map;
  }
  return undefined;
}

export function swapSides([left, right, ...others]: ChannelMap): ChannelMap {
  return right === undefined ? [left] : [right, left, ...others];
}

export function describeChannels(layout: Layout): string {
  if (layout.channels <= 2) return layout.channels === 1 ? 'mono' : 'stereo';
  return speakersOf(layout).includes('LFE') ? `${layout.channels - 1}.1` : `${layout.channels} channels`;
}
