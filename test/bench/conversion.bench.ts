/**
 * Conversion, beside ffmpeg in the same run. Every figure comes from files written by the built command.
 *
 * - Response and folding use square waves as DSD, which need no modulator and so hold no noise: a period of 2n bits has
 *   lines only at its odd harmonics, at levels known exactly. Each period gets its own stretch of one file. The response
 *   is the fundamental's level against theory. Folding is the strongest other line from 20 Hz to 20 kHz, against the
 *   fundamental, for every period whose fundamental lies above 22.05 kHz; harmonics reach all the higher bands.
 *   That samples the stop band; test/dsp/filters.test.ts sweeps the design between those frequencies.
 * - Spurs: tones at -1 dBFS in a 32-bit file at 96 kHz, some above the new Nyquist frequency. The figure is the
 *   strongest line in the whole output other than the tone, against the tone.
 * - Speed: the best wall time of three runs, from start to exit, on 10 minutes of stereo DSD64 in the page cache.
 *   Onebit dithers and waits for the disk, and ffmpeg does neither. "Moving the bytes" reads the input and writes a
 *   file of the output's size as Onebit does, inside this process.
 * - Memory: the peak resident size of the process.
 */
import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, closeSync, openSync, readSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { joinSamples } from '../../core/audio.ts';
import { DraftFile } from '../../core/formats/write/draft-file.ts';
import { wavWriter } from '../../core/formats/write/wav.ts';
import { writeAudioFile } from '../../core/formats/write/write-file.ts';
import { BUILT_ENTRY } from '../support/cli.ts';
import { dsfFile, dsfHeader } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { squareAmplitude, squareDsd } from '../support/exact-dsd.ts';
import { ffmpegSamples } from '../support/reference-tools.ts';
import { scratchFolder } from '../support/scratch.ts';
import { peakOf, sine, spectrumOf, toDb, toneOf } from '../support/spectrum.ts';
import { plot } from './plot.ts';
import { report } from './report.ts';

const DSD64 = 2822400;
const SOXR = 'aresample=resampler=soxr:precision=28';
const PRINT_PEAK_MEMORY = `data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))`;
const ROUNDS = Number(process.argv[2] ?? 3);
const folder = scratchFolder();
const at = (name) => join(folder, name);

const onebit = (input, output, ...flags) => [
  process.execPath,
  [BUILT_ENTRY, 'convert', input, output, '--force', ...flags],
];
const ffmpeg = (input, output, ...flags) => ['ffmpeg', ['-v', 'error', '-y', '-i', input, ...flags, output]];
const run = ([program, args]) => execFileSync(program, args, { stdio: 'pipe' });
const decibels = (value, digits = 1) => `${value.toFixed(digits)} dB`;

/** A mono file at 44.1 kHz and 32 bits by each converter: ours, ffmpeg with soxr, and ffmpeg's own. */
function convertByAll(input) {
  const output = at('measured.wav');
  const flags = ['-ar', '44100', '-c:a', 'pcm_s32le'];
  return [
    onebit(input, output, '--rate', '44100', '--bits', '32'),
    ffmpeg(input, output, '-af', SOXR, ...flags),
    ffmpeg(input, output, ...flags),
  ].map((command) => {
    run(command);
    return ffmpegSamples(output, Float64Array);
  });
}

const LABELS = ['Onebit', 'ffmpeg with soxr', 'ffmpeg'];
const seriesOf = (pointLists) => pointLists.map((points, index) => ({ label: LABELS[index], points }));
const comparison = (figures, format) => ({
  ours: format(figures[0]),
  peer: `ffmpeg ${format(figures[2])}; with soxr ${format(figures[1])}`,
});

/** For each converter and period, the settled part of its stretch. A fundamental of 4/π would clip, so it is halved. */
function convertSquares(periods, framesFor) {
  const margin = 1024;
  const lengths = periods.map((period) => framesFor(period) + 2 * margin);
  writeFileSync(
    at('squares.dsf'),
    dsfFile(joinSamples(periods.map((period, i) => squareDsd(8 * lengths[i], period))), { channels: 1 }),
  );
  const output = at('squares.wav');
  const flags = ['-ar', '44100', '-c:a', 'pcm_f64le'];
  return [
    [onebit(at('squares.dsf'), output, '--rate', '44100', '--bits', '32', '--gain', String(toDb(0.5))), 2],
    [ffmpeg(at('squares.dsf'), output, '-af', SOXR, ...flags), 1],
    [ffmpeg(at('squares.dsf'), output, ...flags), 1],
  ].map(([command, scale]) => {
    run(command);
    const signal = ffmpegSamples(output, Float64Array).map((value) => value * Number(scale));
    let end = 0;
    return lengths.map((length) => signal.subarray(end + margin, (end += length) - margin));
  });
}

function measureResponse() {
  const low = [20, 50, 100, 200, 500, ...Array.from({ length: 19 }, (_, step) => 1000 * (step + 1)), 19500];
  // The last lies at 20,017 Hz.
  const periods = [...low.map((hertz) => 2 * Math.round(DSD64 / hertz / 2)), 142, 141];
  const responses = convertSquares(periods, (period) => Math.max(4096, Math.ceil(period / 4))).map((stretches) =>
    periods.map((period, i) => [
      DSD64 / period,
      toDb(toneOf(stretches[i], 44100, DSD64 / period).amplitude / squareAmplitude(period)),
    ]),
  );
  plot('decimator-response', {
    title: 'DSD64 to 44.1 kHz: response',
    x: { label: 'Frequency (Hz)', from: 0, to: 20100 },
    y: { label: 'Gain (thousandths of a dB)', from: -4, to: 2 },
    series: seriesOf(responses.map((points) => points.map(([hertz, gain]) => [hertz, 1000 * gain]))),
  });
  const worst = responses.map((points) => peakOf(points.map(([, gain]) => gain)));
  const format = (gain) => `within ${gain.toPrecision(2)} dB`;
  const measure = 'DSD64 to 44.1 kHz: response from 20 Hz to 20 kHz';
  return { measure, ...comparison(worst, format), target: 'within 0.0005 dB', met: worst[0] <= 0.0005 };
}

function measureFolding() {
  const periods = Array.from({ length: 63 }, (_, index) => 126 - 2 * index);
  const levels = convertSquares(periods, () => 16384).map((stretches) =>
    periods.map((period, i) => [
      DSD64 / period,
      spectrumOf(stretches[i], 44100).spurDb(0, 20000) - toDb(squareAmplitude(period)),
    ]),
  );
  plot('decimator-folding', {
    title: 'DSD64 to 44.1 kHz: what an ultrasonic square wave leaves below 20 kHz',
    x: { label: 'Fundamental (Hz)', from: 20000, to: 500_000, log: true },
    y: { label: 'Strongest line against the fundamental (dB)', from: -240, to: 0 },
    series: seriesOf(levels),
  });
  const worst = levels.map((points) => -Math.max(...points.map(([, level]) => level)));
  const format = (depth) => `${decibels(depth, 0)} down`;
  const measure = 'The same: whatever folds into 0 to 20 kHz';
  return { measure, ...comparison(worst, format), target: '160 dB down', met: worst[0] >= 160 };
}

async function writeTones(name, rate, bits, signal) {
  const samples = Int32Array.from(signal, (value) => Math.round(value * 2 ** (bits - 1)) << (32 - bits));
  await writeAudioFile(at(name), wavWriter, { kind: 'pcm', rate, channels: 1, bits }, [samples], {
    expectedFrames: samples.length,
  });
  return at(name);
}

async function measureSpurs() {
  const tones = [1000, 50, 6300, 12345, 17000, 19997, 21000, 22100, 23000, 30000, 47000];
  const amplitude = 10 ** (-1 / 20);
  const input = await writeTones(
    'tones.wav',
    96000,
    32,
    joinSamples(tones.map((hertz) => sine(96000, 96000, hertz, { amplitude }))),
  );
  const spectra = convertByAll(input).map((signal) =>
    tones.map((_, i) => spectrumOf(signal.subarray(44100 * i, 44100 * (i + 1)), 44100)),
  );
  plot('resampler-spectrum', {
    title: '96 to 44.1 kHz, 32 bits: 1 kHz at -1 dBFS',
    x: { label: 'Frequency (Hz)', from: 0, to: 22050 },
    y: { label: 'Level (dBFS)', from: -240, to: 0 },
    series: seriesOf(spectra.map(([first]) => first.points())),
  });
  const worst = spectra.map((each) =>
    Math.max(...each.map((spectrum, i) => spectrum.spurDb(0, 22050, [tones[i]]) + 1)),
  );
  const measure = '96 to 44.1 kHz, 32 bits: worst spur, sidebands and aliases included';
  return { measure, ...comparison(worst, (level) => decibels(level, 0)), target: '-160 dB', met: worst[0] <= -160 };
}

async function plotDither() {
  const input = await writeTones('quiet.wav', 44100, 32, sine(2 ** 18, 44100, 1000, { amplitude: 10 ** (-90 / 20) }));
  const series = [
    ['shaped', 'Shaped'],
    ['tpdf', 'TPDF'],
    ['none', 'No dither'],
  ].map(([dither, label]) => {
    run(onebit(input, at('dithered.wav'), '--bits', '16', '--dither', dither));
    return { label, points: spectrumOf(ffmpegSamples(at('dithered.wav'), Float64Array), 44100).points() };
  });
  const [x, y] = [
    { label: 'Frequency (Hz)', from: 0, to: 22050 },
    { label: 'Level (dBFS)', from: -170, to: -80 },
  ];
  plot('dither', { title: '1 kHz at -90 dBFS, rounded to 16 bits', x, y, series });
}

function writeMusic(name, seconds) {
  const frames = 100 * 4096;
  const blocks = dsfFile(dsdMusic(frames)).subarray(dsfHeader(0).length);
  const repeats = Math.ceil((seconds * DSD64) / 8 / frames);
  writeFileSync(at(name), dsfHeader((seconds * DSD64) / 8));
  for (let repeat = 0; repeat < repeats; repeat++) appendFileSync(at(name), blocks, { flush: repeat === repeats - 1 });
  return at(name);
}

/** The commands take turns, so that a change in the machine's load falls on all. Each writes to `output`. */
function bestSeconds(rounds, output, ...commands) {
  const best = commands.map(() => Infinity);
  const sizes = [];
  for (let round = 0; round < rounds; round++) {
    commands.forEach((command, index) => {
      const start = performance.now();
      run(command);
      best[index] = Math.min(best[index], (performance.now() - start) / 1000);
      sizes[index] = statSync(output).size;
      rmSync(output);
    });
  }
  return best.map((seconds, index) => ({ seconds, megabytes: sizes[index] / 1e6 }));
}

async function secondsToMove(input, bytes) {
  const [start, chunk, file] = [performance.now(), Buffer.alloc(2 ** 20), openSync(input, 'r')];
  while (readSync(file, chunk) > 0);
  closeSync(file);
  const draft = await DraftFile.create(at('moved'));
  for (let left = bytes; left > 0; left -= chunk.length) await draft.append(chunk.subarray(0, left));
  await draft.publish(false);
  const seconds = (performance.now() - start) / 1000;
  rmSync(at('moved'));
  return seconds;
}

/** The default comes first. */
const SETTINGS = [
  { container: 'wav', rate: 176400, target: 3 },
  { container: 'wav', rate: 44100, target: 5 },
  { container: 'wav', rate: 88200, target: 3 },
  { container: 'wav', rate: 352800, target: 1.2 },
  { container: 'flac', rate: 176400, target: 2.5 },
  { container: 'wav', rate: 96000 },
  { container: 'flac', rate: 44100, bits: 16 },
];

async function measureSpeed(long) {
  const rows = [];
  for (const { container, rate, bits = 24, target } of SETTINGS) {
    const output = at(`timed.${container}`);
    const coding = container === 'wav' ? ['-c:a', 'pcm_s24le'] : ['-sample_fmt', bits === 16 ? 's16' : 's32'];
    const [ours, peer] = bestSeconds(
      ROUNDS,
      output,
      onebit(long, output, '--rate', String(rate), '--bits', String(bits)),
      ffmpeg(long, output, '-af', SOXR, '-ar', String(rate), ...coding),
    );
    const ratio = peer.seconds / ours.seconds;
    const moving = await secondsToMove(long, Math.round(1e6 * ours.megabytes));
    const describe = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
    rows.push({
      ratio,
      measure: `To ${bits}-bit ${container.toUpperCase()} at ${rate / 1000} kHz${rows.length === 0 ? ', the default' : ''}`,
      ours: `${describe(ours)}: ${ratio.toFixed(1)} times as fast; moving the bytes takes ${moving.toFixed(2)} s`,
      peer: `ffmpeg with soxr ${describe(peer)}`,
      ...(target && { target: `${target} times; aim for 6`, met: ratio >= target }),
    });
  }
  const ratios = rows.map(({ ratio }) => ratio);
  const range = `${Math.min(...ratios).toFixed(1)} and ${Math.max(...ratios).toFixed(1)} times as fast`;
  return [...rows, { measure: 'The worst and the best of these', ours: range }];
}

function measureMemory(short, long) {
  const [first, second] = [short, long].map((input) => {
    const [program, args] = onebit(input, at('memory.wav'), '--rate', '44100');
    const { status, stderr } = spawnSync(program, ['--import', PRINT_PEAK_MEMORY, ...args], { encoding: 'utf8' });
    if (status !== 0) throw new Error(stderr);
    return Number(stderr.trim().split('\n').at(-1)) / 1024;
  });
  const ours = `${Math.round(first)} MiB, then ${Math.round(second)} MiB`;
  return {
    measure: 'Peak memory converting 1 minute, then 10',
    ours,
    target: 'the same, within 10%',
    met: second <= 1.1 * first,
  };
}

const quality = [measureResponse(), measureFolding(), await measureSpurs()];
await plotDither();
const [short, long] = [writeMusic('short.dsf', 60), writeMusic('long.dsf', 600)];
report('Conversion', [...quality, measureMemory(short, long)]);
report(`10 minutes of stereo DSD64, whole command, ${availableParallelism()} cores`, await measureSpeed(long));
