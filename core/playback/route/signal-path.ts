import { describeFormat, describeRate } from '../../audio.ts';
import type { Effects } from '../../dsp/effects.ts';
import type { TrackInfo } from '../../formats/types.ts';
import { canCarryDsd } from '../../output/profile.ts';
import type { Evidence } from '../../output/types.ts';
import type { PathStep, SignalPath } from '../types.ts';
import { describeChannels } from './channels.ts';
import { deviceVolumeSteps } from './device-volume.ts';
import { keepsBits, type Route, type RouteStep, type Target } from './route.ts';

/** What is happening on a route at this moment. */
export interface RouteState {
  info: TrackInfo;
  target: Target;
  effects: Effects;
  /** Whether what is being heard is the source's own bits. */
  untouched: boolean;
  /** What the open stream has to say for itself. */
  evidence?: Evidence;
}

function describeFile({ container, codec, lossless }: TrackInfo): string {
  const coding = ['dsd', 'pcm', container].includes(codec) ? '' : ` holding ${codec.toUpperCase()}`;
  return `A ${lossless ? 'lossless' : 'lossy'} ${container.toUpperCase()} file${coding}.`;
}

function describeWire({ wire, stream }: Route): string {
  if (wire.mode === 'pcm') return `PCM ${describeRate(wire.rate)}`;
  if (wire.mode === 'native') return `native ${describeFormat(stream)}`;
  return `DoP ${wire.mode === 'dop-pair' ? 'over pairs ' : ''}${describeRate(wire.rate)}`;
}

function effectsWords({ gainDb, bands }: Effects, step: RouteStep): [string, string] {
  const parts = [gainDb !== 0 && `Gain ${gainDb.toFixed(1)} dB`, bands.length > 0 && `${bands.length}-band EQ`].filter(
    Boolean,
  );
  if (parts.length === 0) return ['Volume at 0 dB', 'Nothing is asked of it, so the audio passes unchanged.'];
  const how =
    step.to.kind === 'dsd'
      ? 'It is applied to the DSD itself, which is then modulated again.'
      : 'It is applied in double precision.';
  return [parts.join(', '), `The gain is the sum of volume, ReplayGain and the EQ's headroom. ${how}`];
}

function stepWords(step: RouteStep, effects: Effects): [title: string, detail: string] | undefined {
  const { from, to } = step;
  switch (step.kind) {
    case 'to-float':
      return undefined;
    case 'decimate':
      return [
        `${describeFormat(from)} to PCM at ${describeRate(to.rate)}`,
        'A linear-phase filter removes the ultrasonic noise.',
      ];
    case 'downmix':
    case 'to-mono':
      return [`Mix down to ${describeChannels(to)}`, 'The mix is scaled so that it cannot clip.'];
    case 'resample':
      return [`Resample to ${describeRate(to.rate)}`, 'The filter is linear phase.'];
    case 'effects':
      return effectsWords(effects, step);
    case 'quantise':
      return [
        `Round to ${describeFormat(to)}`,
        `It is dithered${step.dither === 'shaped' ? ' with noise shaping' : ''}.`,
      ];
    case 'modulate':
      return [
        `Modulate to ${describeFormat(to)}`,
        step.gain === 1 ? 'The level is kept.' : 'Full scale becomes 50% modulation.',
      ];
    case 'map':
      return [
        from.channels === 1 ? 'Mono to both sides' : `Place the channels on ${to.channels} outputs`,
        'No bit is changed.',
      ];
  }
}

function ownSteps(route: Route, { effects, untouched }: RouteState): PathStep[] {
  const effectsAlter = effects.gainDb !== 0 || effects.bands.length > 0;
  const steps = route.steps.flatMap((step): PathStep[] => {
    const words = stepWords(step, effects);
    if (!words) return [];
    const isEffect = step.kind === 'effects';
    const altersAudio = isEffect ? effectsAlter : step.kind !== 'map';
    return [
      {
        kind: isEffect ? 'effect' : 'convert',
        title: words[0],
        detail: `${step.reason} ${words[1]}`.trim(),
        altersAudio,
        proved: true,
      },
    ];
  });
  if (keepsBits(route) && !untouched && !effectsAlter) {
    const detail = "A crossfade or a change of volume is ending. The file's own bits follow.";
    steps.push({ kind: 'effect', title: 'Transition', detail, altersAudio: true, proved: true });
  }
  return steps;
}

const WIRE_DETAILS = {
  pcm: 'The samples are sent as they are.',
  native: 'The driver takes the DSD bits as they are.',
  dop: 'The DSD bits travel unchanged inside marked 24-bit frames.',
  'dop-pair': 'The DSD bits travel unchanged inside marked 24-bit frames, on two channels for each one.',
};

function deviceSteps({ target: { device, profile }, evidence }: RouteState): PathStep[] {
  const step = (title: string, detail: string, proved: boolean): PathStep => ({
    kind: 'device',
    title,
    detail,
    proved,
    altersAudio: false,
  });
  if (!canCarryDsd(device)) {
    return [
      { ...step(device.name, 'The system may mix, resample or compress what it is given.', false), altersAudio: true },
    ];
  }
  const proved = [...(evidence?.proved ?? [])];
  if (profile.verifiedAt) proved.push(`It passed the bit-perfect test on ${profile.verifiedAt.slice(0, 10)}.`);
  const assumed = evidence?.assumed ?? ['The device is not open yet.'];
  return [
    ...(proved.length > 0 ? [step(device.name, proved.join(' '), true)] : []),
    ...(assumed.length > 0 ? [step(proved.length > 0 ? 'Not checked' : device.name, assumed.join(' '), false)] : []),
  ];
}

export function describeSignalPath(route: Route, state: RouteState): SignalPath {
  const { source, wire } = route;
  const steps: PathStep[] = [
    {
      kind: 'source',
      title: `${describeFormat(source)}, ${describeChannels(source)}`,
      detail: describeFile(state.info),
      altersAudio: false,
      proved: true,
    },
    ...ownSteps(route, state),
    { kind: 'wire', title: describeWire(route), detail: WIRE_DETAILS[wire.mode], altersAudio: false, proved: true },
    ...deviceVolumeSteps(state.target),
    ...deviceSteps(state),
  ];
  const altered = steps.some((step) => step.altersAudio);
  const light = canCarryDsd(state.target.device) ? (altered ? 'converted' : 'bit-perfect') : 'shared';
  return { summary: `${describeFormat(source)} - ${describeWire(route)}`, light, source, wire, steps };
}
