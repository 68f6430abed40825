import { describeFormat, describeRate } from '../../audio.ts';
import type { Effects } from '../../dsp/effects.ts';
import type { TrackInfo } from '../../formats/types.ts';
import { canCarryDsd } from '../../output/profile.ts';
import type { Evidence } from '../../output/types.ts';
import type { PathStep, SignalPath } from '../types.ts';
import { describeChannels } from './channels.ts';
import { deviceVolumeSteps } from './device-volume.ts';
import { alignmentWords, effectsWords, FILTER_WORDS, limitWords, type Words } from './effect-words.ts';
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

function stepWords(step: RouteStep): Words | undefined {
  const { from, to } = step;
  switch (step.kind) {
    case 'to-float':
    case 'effects':
      return undefined;
    case 'decimate':
      return [
        `${describeFormat(from)} to PCM at ${describeRate(to.rate)}`,
        'A linear-phase filter removes the ultrasonic noise.',
      ];
    case 'downmix':
    case 'to-mono':
      return [`Mix down to ${describeChannels(to)}`, 'The mix is scaled so that it cannot clip.'];
    case 'de-emphasis':
      return ['CD de-emphasis', 'That is undone, by up to 9.5 dB at 20 kHz.'];
    case 'resample':
      return [`Resample to ${describeRate(to.rate)}`, FILTER_WORDS[step.filter ?? 'linear']];
    case 'limit':
      return limitWords(step.gainDb);
    case 'align':
      return alignmentWords(step.alignments, to);
    case 'quantise':
      return [
        `Round to ${describeFormat(to)}`,
        `It is dithered${step.dither === 'shaped' ? ' with noise shaping' : ''}.`,
      ];
    case 'modulate':
      return [
        `Modulate to ${describeFormat(to)}`,
        step.gain === 1
          ? 'The level is kept.'
          : `Full scale becomes 50% modulation. ${FILTER_WORDS[step.filter ?? 'linear']}`,
      ];
    case 'map':
      return [
        from.channels === 1 ? 'Mono to both sides' : `Place the channels on ${to.channels} outputs`,
        'No bit is changed.',
      ];
  }
}

function pathStep(kind: PathStep['kind'], [title, detail]: Words, altersAudio = true): PathStep {
  return { kind, title, detail, altersAudio, proved: true };
}

function describeStep(step: RouteStep, { effects, target }: RouteState): PathStep[] {
  if (step.kind === 'effects') {
    const asked = effectsWords(effects, step.to, target.profile.comparing).map((words) => pathStep('effect', words));
    const idle: Words = [
      target.profile.volume === 'software' ? 'Volume at 0 dB' : 'Sound settings at rest',
      'Nothing is asked of it, so the audio passes unchanged.',
    ];
    return asked.length > 0 ? asked : [pathStep('effect', idle, false)];
  }
  const words = stepWords(step);
  const kind = step.kind === 'align' ? 'effect' : 'convert';
  return words ? [pathStep(kind, [words[0], `${step.reason} ${words[1]}`.trim()], step.kind !== 'map')] : [];
}

function ownSteps(route: Route, state: RouteState): PathStep[] {
  const steps = route.steps.flatMap((step) => describeStep(step, state));
  if (keepsBits(route) && !state.untouched && !steps.some(({ altersAudio }) => altersAudio))
    steps.push(
      pathStep('effect', ['Transition', "A crossfade or a change of volume is ending. The file's own bits follow."]),
    );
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
