/**
 * The modulator, the splice and the equaliser, measured at their own outputs.
 *
 * A click is the highest peak between 2 and 20 kHz, in dB of full modulation, while a 200 Hz tone at 40% plays; the tone
 * and the meter (test/support/click.ts) share no code with the product. Each figure is the worst over many positions.
 * On the corpus's recordings it is the peak of the difference from the original, across leaving its bits and landing on
 * them. Speeds are the CPU time of the whole process, the best of three runs, in blocks of about 20 ms. The equaliser
 * is measured with tones, beside ffmpeg's. ffmpeg cannot make DSD, so the modulator has no peer here.
 */
import { joinSamples } from '../../core/audio.ts';
import { createEnvelope } from '../../core/dsp/envelope.ts';
import { fadeContextFrames, fadeIn } from '../../core/dsp/fades.ts';
import { createModulator } from '../../core/dsp/modulator.ts';
import { createProcessor } from '../../core/dsp/processor.ts';
import { openSource } from '../../core/formats/open.ts';
import { clickBand, clickDb, dsdTone } from '../support/click.ts';
import { corpus } from '../support/corpus.ts';
import { analogueDb, PRESENCE_BAND, TEN_BANDS } from '../support/eq-reference.ts';
import { runTool } from '../support/reference-tools.ts';
import { takeFrames } from '../support/source-checks.ts';
import { channelOf, sinadDb, sine, spectrumOf, toDb, toneOf } from '../support/spectrum.ts';
import {
  changedSpan,
  crossfaded,
  dsdFormat,
  framesIn,
  framesOf,
  interrupted,
  spliceErrorDb,
  volume,
  withChanges,
} from '../support/splice-scenes.ts';
import { runStage } from '../support/stages.ts';
import { plot } from './plot.ts';
import { report } from './report.ts';

const [MONO, STEREO] = [dsdFormat(64, 1), dsdFormat()];
const floatFormat = (rate, channels = 1) => ({ kind: 'float', rate, channels });
const dB = (level, digits = 0) => `${level.toFixed(digits)} dB`;
const turns = (count) => Array.from({ length: count }, (_, turn) => turn);
const worst = (items, measure) => Math.max(...items.map(measure));
const processed = (format, effects, input) =>
  runStage(createProcessor(format, effects), input, format.channels, [8192]);
const levelDb = (dsd, hertz) => toDb(toneOf(channelOf(dsd, 1), MONO.rate, hertz).amplitude / 0.4);

function cpuSeconds(work) {
  const times = turns(3).map(() => {
    const start = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1e6;
  });
  return Math.min(...times);
}

/** The share of one core that a stage takes. `block` is 20 ms that can be repeated. */
function coreShare(stage, block) {
  return cpuSeconds(() => turns(100).forEach(() => stage.process(block))) / 2;
}

function modulatorRows() {
  const modulated = (multiple, input, options = {}) => {
    const modulator = createModulator(floatFormat(44100), multiple * 44100, options);
    return { bits: channelOf(runStage(modulator, input), 1), overloads: modulator.overloads };
  };
  const tone = sine(22050, 44100, 1000, { amplitude: 1 });
  const [dsd64, dsd128] = [64, 128].map((multiple) => modulated(multiple, tone).bits);
  plot('modulator-noise', {
    title: 'The modulator: 1 kHz at 50% modulation, from 44.1 kHz PCM',
    x: { label: 'Frequency (Hz)', from: 200, to: 1_000_000, log: true },
    y: { label: 'Level (dB of full modulation), 5.4 Hz bins', from: -240, to: 0 },
    series: [
      { label: 'DSD64', points: spectrumOf(dsd64, MONO.rate, 2 ** 19).points() },
      { label: 'DSD128', points: spectrumOf(dsd128, 2 * MONO.rate, 2 ** 20).points() },
    ],
  });

  const sinad = sinadDb(dsd64, MONO.rate, 1000);
  const hotSinad = sinadDb(modulated(64, tone, { gain: 0.71 }).bits, MONO.rate, 1000);
  const abuse = new Float64Array(441_000).map((_, at) => (at > 220_500 || Math.floor(at / 22) % 2 ? 1 : -1));
  const { overloads } = modulated(64, abuse);
  const [speed64, speed512] = [64, 512].map((multiple) => {
    const block = sine(882, 44100, 1000, { amplitude: 1, channels: 2 });
    return 1 / coreShare(createModulator(floatFormat(44100, 2), multiple * 44100), block);
  });
  return [
    {
      measure: 'PCM to DSD64: SINAD to 20 kHz, 1 kHz at 50% modulation',
      ours: dB(sinad, 1),
      target: '130 dB',
      met: sinad >= 130,
    },
    { measure: "The same at 71%, an SACD's highest peak", ours: dB(hotSinad, 1) },
    { measure: 'PCM to DSD128, at 50%', ours: dB(sinadDb(dsd128, 2 * MONO.rate, 1000), 1) },
    {
      measure: '5 s each of a full-scale square and DC',
      ours: `${overloads} overloads`,
      target: 'none',
      met: overloads === 0,
    },
    {
      measure: 'Stereo 44.1 kHz to DSD64, one core',
      ours: `${speed64.toFixed(0)} times real time`,
      target: '20 times',
      met: speed64 >= 20,
    },
    {
      measure: 'The same to DSD512',
      ours: `${speed512.toFixed(1)} times real time`,
      target: 'live',
      met: speed512 > 1,
    },
  ];
}

function plotPause(tone) {
  const trace = (faded) => {
    const { rate, signal } = clickBand(interrupted(STEREO, tone, 10_400, 10_400, { faded }), STEREO);
    return Array.from(signal, (value, at) => [(1000 * at) / rate, toDb(Math.abs(value) + 1e-12)]);
  };
  plot('pause-click', {
    title: 'A pause of 10 ms in a 200 Hz tone at 40%, DSD64: what lies between 2 and 20 kHz',
    x: { label: 'Time (ms)', from: 10, to: 100 },
    y: { label: 'Peak (dB of full modulation)', from: -160, to: 0 },
    series: [
      { label: 'Fades and splices', points: trace(true) },
      { label: 'Hard cuts', points: trace(false) },
    ],
  });
}

async function corpusRows() {
  const errors = [];
  for (const { file } of corpus.filter(({ dsdSha256, seconds }) => dsdSha256 && seconds >= 0.05)) {
    const source = await openSource({ path: file });
    const music = new Uint8Array(await takeFrames(source));
    await source.close();
    const room = music.length / source.format.channels - framesIn(source.format, 0.04);
    errors.push(worst(turns(10), (turn) => spliceErrorDb(source.format, music, Math.floor((room * turn) / 10))));
  }
  return errors.length === 0
    ? []
    : [clickRow(`The splice on ${errors.length} recordings of the corpus`, Math.max(...errors))];
}

function clickRow(measure, click, hardCut = NaN) {
  const peer = Number.isNaN(hardCut) ? '' : `hard cut ${dB(hardCut)}`;
  return { measure, ours: dB(click), peer, target: '-80 dB', met: click < -80 };
}

function spliceRows() {
  const tone = dsdTone(framesIn(STEREO, 0.3));
  plotPause(tone);
  const cuts = (count, options, seeking) =>
    worst(turns(count), (turn) => {
      const from = 10_000 + 811 * turn;
      return clickDb(interrupted(STEREO, tone, from, seeking ? 105_000 - from : from, options), STEREO);
    });

  const quiet = processed(STEREO, volume(-10), tone);
  const volumeChanges = turns(20).map((turn) => {
    const [on, off] = [5000 + 811 * turn, 45_000 + 977 * turn];
    const output = withChanges(STEREO, tone, [
      [on, volume(-10)],
      [off, volume(0)],
    ]);
    const switched = joinSamples([
      framesOf(tone, STEREO, 0, on),
      framesOf(quiet, STEREO, on, off),
      framesOf(tone, STEREO, off),
    ]);
    return {
      click: clickDb(output, STEREO),
      hardCut: clickDb(switched, STEREO),
      late: changedSpan(STEREO, output, tone)[1] - off,
    };
  });
  const mixed = crossfaded(STEREO, dsdTone(tone.length / 2, { hertz: 500 }), tone, 10_000, 50_000);
  const risen = runStage(
    createEnvelope(STEREO, { totalFrames: tone.length / 2, fadeInFrames: 60_000, fadeOutFrames: 0 }),
    tone,
    2,
  );
  const returnRow = (after, frames) => {
    const late = (1000 * Math.max(0, frames)) / framesIn(STEREO, 1);
    return {
      measure: `The file's own bits again after ${after}`,
      ours: `${late.toFixed(0)} ms`,
      target: '200 ms',
      met: late <= 200,
    };
  };

  const fadeTimes = [64, 512].map((multiple) => {
    const format = dsdFormat(multiple);
    const context = fadeContextFrames(format);
    const music = dsdTone(2 * context, format);
    const [before, after] = [framesOf(music, format, 0, context), framesOf(music, format, context)];
    const seconds = cpuSeconds(() => turns(10).forEach(() => fadeIn(format, before, after))) / 10;
    return { measure: `Computing one fade, stereo DSD${multiple}`, ours: `${(1000 * seconds).toFixed(1)} ms` };
  });
  return [
    clickRow('Pause and resume, DSD64, 100 positions', cuts(100, {}, false), cuts(20, { faded: false }, false)),
    clickRow('Seek, 100 positions', cuts(100, {}, true), cuts(20, { faded: false }, true)),
    clickRow('Pause with no music beyond the cut to fade, 20 positions', cuts(20, { spare: 0 }, false)),
    clickRow(
      'Volume to -10 dB and back, 20 positions',
      worst(volumeChanges, ({ click }) => click),
      worst(volumeChanges, ({ hardCut }) => hardCut),
    ),
    clickRow('Crossfade', clickDb(mixed, STEREO)),
    returnRow(
      'a return to 0 dB',
      worst(volumeChanges, ({ late }) => late),
    ),
    returnRow('a crossfade', changedSpan(STEREO, mixed, tone)[1] - 60_000),
    returnRow('a fade-in', changedSpan(STEREO, risen, tone)[1] - 60_000),
    ...fadeTimes,
  ];
}

function volumeRows() {
  const outputs = [20, 100, 1000, 5000, 10_000, 15_000, 20_000].map((hertz) => {
    const dsd = processed(MONO, volume(-10), dsdTone(framesIn(MONO, 0.8), { ...MONO, hertz }));
    return { error: Math.abs(levelDb(dsd, hertz) + 10), sinad: sinadDb(channelOf(dsd, 1), MONO.rate, hertz) };
  });
  const error = worst(outputs, (output) => output.error);
  const sinad = -worst(outputs, (output) => -output.sinad);
  const format = dsdFormat(256);
  const share = coreShare(
    createProcessor(format, { gainDb: -10, bands: TEN_BANDS }),
    dsdTone(framesIn(format, 0.02), format),
  );
  return [
    {
      measure: 'DSD64 at -10 dB: error from 20 Hz to 20 kHz',
      ours: dB(error, 5),
      target: '0.01 dB',
      met: error <= 0.01,
    },
    { measure: 'The same: worst SINAD, from a tone at 40%', ours: dB(sinad, 1), target: '120 dB', met: sinad >= 120 },
    {
      measure: 'Stereo DSD256 with volume and ten bands',
      ours: `${(100 * share).toFixed(1)}% of a core`,
      target: '50%',
      met: share <= 0.5,
    },
  ];
}

/** Tones a little to each side of a notch come out in proportion to their distances from it. */
function notchErrorHz(levelAt) {
  const [below, above] = [59.9, 60.1].map((hertz) => 10 ** (levelAt(hertz) / 20));
  return Math.abs(59.9 + (0.2 * below) / (below + above) - 60);
}

function equaliserRows() {
  const frequencies = turns(40).map((turn) => 500 * (turn + 1));
  const effects = { gainDb: -10, bands: [PRESENCE_BAND] };
  const tones = sine(16_384, 44100, frequencies, { amplitude: 0.001 });
  const levelsOf = (output) => frequencies.map((hertz) => toDb(toneOf(output, 44100, hertz).amplitude / 0.001));
  const source = `aevalsrc=${frequencies.map((hertz) => `0.001*sin(2*PI*${hertz}*t)`).join('+')}:s=44100:d=0.4`;
  const filter = 'equalizer=f=18000:t=q:w=2:g=10:precision=f64';
  const peerBytes = runTool('ffmpeg', '-v', 'error', '-f', 'lavfi', '-i', source, '-af', filter, '-f', 'f64le', '-');
  const curves = {
    'Onebit, DSD64': frequencies.map(
      (hertz) => 10 + levelDb(processed(MONO, effects, dsdTone(20_000, { ...MONO, hertz })), hertz),
    ),
    'Onebit, 44.1 kHz': levelsOf(processed(floatFormat(44100), { ...effects, gainDb: 0 }, tones)),
    'ffmpeg, 44.1 kHz': levelsOf(new Float64Array(new Uint8Array(peerBytes).buffer)),
    Analogue: frequencies.map((hertz) => analogueDb(PRESENCE_BAND, hertz)),
  };
  plot('eq-shape', {
    title: 'A band of +10 dB at 18 kHz, Q 2',
    x: { label: 'Frequency (Hz)', from: 4000, to: 20_000 },
    y: { label: 'Gain (dB)', from: 0, to: 11 },
    series: Object.entries(curves)
      .map(([label, levels]) => ({
        label,
        dashed: label === 'Analogue',
        points: levels.map((level, at) => [frequencies[at], level]),
      }))
      .reverse(),
  });
  const [onDsd, onPcm, peer] = Object.values(curves).map((levels) =>
    worst(levels, (level, at) => Math.abs(level - curves.Analogue[at])),
  );

  const notch = { gainDb: 0, bands: [{ type: 'notch', frequency: 60, q: 2, gainDb: 0 }] };
  const miss = notchErrorHz((hertz) =>
    levelDb(processed(MONO, notch, dsdTone(framesIn(MONO, 0.8), { ...MONO, hertz })), hertz),
  );
  return [
    {
      measure: '18 kHz, Q 2, +10 dB on DSD64: off the analogue curve by',
      ours: dB(onDsd, 4),
      target: '0.1 dB',
      met: onDsd <= 0.1,
    },
    {
      measure: 'The same at 44.1 kHz',
      ours: dB(onPcm, 3),
      peer: `ffmpeg ${dB(peer, 1)}`,
      target: '0.5 dB',
      met: onPcm <= 0.5,
    },
    {
      measure: 'A 60 Hz notch on DSD64 misses by',
      ours: `${miss.toFixed(4)} Hz`,
      target: '0.01 Hz',
      met: miss <= 0.01,
    },
  ];
}

report('Modulator', modulatorRows());
report('Clicks and splices', [...spliceRows(), ...(await corpusRows())]);
report('Volume and equaliser', [...volumeRows(), ...equaliserRows()]);
