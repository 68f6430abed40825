import {
  type AudioFormat,
  type DsdFormat,
  type FloatFormat,
  framesPerSecond,
  joinSamples,
  type PcmFormat,
  type Samples,
  silence,
} from '../audio.ts';
import type { CrossfadeCurve } from './effects.ts';
import { createFloatBridge } from './float-bridge.ts';
import { Limiter } from './limiter.ts';
import { CUT_FRAMES } from './one-bit/cut.ts';
import { APPROACH_SECONDS, Remodulator, SHORTEST_APPROACH } from './one-bit/remodulator.ts';
import { MARGIN, Tape } from './one-bit/tape.ts';
import { blend, blendAtEqualPower, equalPowerGains } from './ramp.ts';

/** A Stage with two inputs, which come in blocks of equal length. */
export interface Crossfade {
  process(outgoing: Samples, incoming: Samples): Samples;
  flush(): Samples;
}

/** DSD needs room for a splice at each end: 6.6 ms at DSD64. Anything shorter is a plain cut. */
export function shortestCrossfade(format: AudioFormat): number {
  return format.kind === 'dsd' ? 2 * CUT_FRAMES + SHORTEST_APPROACH + MARGIN : 1;
}

function createDsdCrossfade(format: DsdFormat, frames: number, curve: CrossfadeCurve): Crossfade {
  const { channels } = format;
  const [outgoing, incoming] = [new Tape(channels), new Tape(channels)];
  const remodulator = new Remodulator(channels);
  const rampEnd = frames - CUT_FRAMES - MARGIN;
  const approachStart = Math.max(CUT_FRAMES, rampEnd - Math.round(APPROACH_SECONDS * framesPerSecond(format)));
  let done = 0;

  function mix(to: number): Float64Array {
    return (curve === 'equal-power' ? blendAtEqualPower : blend)(
      outgoing.signal(done, to),
      incoming.signal(done, to),
      channels,
      done - CUT_FRAMES,
      rampEnd - CUT_FRAMES,
    );
  }

  function advance(ending: boolean): Uint8Array {
    const blocks: Uint8Array[] = [new Uint8Array(0)];
    const give = (bits: Uint8Array): void => {
      blocks.push(bits);
      done += bits.length / channels;
    };
    const { end, settled } = incoming;
    if (done === 0 && settled >= CUT_FRAMES) give(remodulator.leave(outgoing, 0));
    if (done === 0 && ending) give(outgoing.bits(0, end));

    const mixable = ending && end < frames ? end : Math.min(settled, approachStart);
    if (done > 0 && done < mixable) give(remodulator.modulate(mix(mixable)).slice());
    if (done === approachStart && end >= frames) give(remodulator.land(mix(rampEnd), incoming, rampEnd));
    if (done > rampEnd) give(incoming.bits(done, end));

    outgoing.moveTo(done);
    incoming.moveTo(done);
    return joinSamples(blocks);
  }

  return {
    process(outgoingBits, incomingBits) {
      outgoing.append(outgoingBits as Uint8Array);
      incoming.append(incomingBits as Uint8Array);
      return advance(false);
    },
    flush: () => advance(true),
  };
}

function createPcmCrossfade(format: PcmFormat | FloatFormat, frames: number): Crossfade {
  const { channels } = format;
  const bridge = createFloatBridge(format);
  let done = 0;
  return {
    process(outgoing, incoming) {
      // The last frame is the incoming one's own, with no dither.
      const mixed = Math.max(0, frames - 1 - done) * channels;
      const [from, to] = [outgoing, incoming].map((block) => bridge.toFloat(block.subarray(0, mixed)));
      blend(from, to, channels, done, frames);
      done += incoming.length / channels;
      return joinSamples([bridge.fromFloat(from), incoming.subarray(mixed)]);
    },
    flush: () => silence(format, 0),
  };
}

/** Where the mix would clip it is lowered, at most to where its gains add up to 1. So it still ends at full level. */
function createEqualPowerCrossfade(format: PcmFormat | FloatFormat, frames: number): Crossfade {
  const { channels } = format;
  const bridge = createFloatBridge(format);
  const limiter = new Limiter(channels, format.rate, 0, (frame) => {
    const [falling, rising] = equalPowerGains((frame + 1) / frames);
    return 1 / (falling + rising);
  });
  let done = 0;
  return {
    process(outgoing, incoming) {
      const mixed = Math.max(0, frames - 1 - done) * channels;
      const [from, to] = [outgoing, incoming].map((block) => bridge.toFloat(block.subarray(0, mixed)));
      const limited = limiter.process(blendAtEqualPower(from, to, channels, done, frames));
      done += incoming.length / channels;
      const held = done >= frames - 1 ? limiter.flush() : new Float64Array(0);
      return joinSamples([bridge.fromFloat(joinSamples([limited, held])), incoming.subarray(mixed)]);
    },
    flush: () => bridge.fromFloat(limiter.flush()),
  };
}

/**
 * Passes from one stream to another in `frames`, after which the incoming one goes through untouched. At equal gain the
 * two gains add up to 1; at equal power their squares do. Up to 24 ms is held back, until the last frame is in.
 */
export function createCrossfade(format: AudioFormat, frames: number, curve: CrossfadeCurve = 'equal-gain'): Crossfade {
  if (frames < shortestCrossfade(format))
    return { process: (_, incoming) => incoming, flush: () => silence(format, 0) };
  if (format.kind === 'dsd') return createDsdCrossfade(format, frames, curve);
  return (curve === 'equal-power' ? createEqualPowerCrossfade : createPcmCrossfade)(format, frames);
}
