// Convolution, by CPU time, as the least of three runs.
// PCM: a whole Node process reads raw doubles, convolves them and writes raw doubles, as BruteFIR does with the same
// files in double precision, at the best of its partitionings. Start-up and the filter's preparation count for both.
// DSD: the playback chain on one thread, from DSD in memory to DSD, with the filter's preparation counted.
import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, readSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { createProcessor } from '../../core/dsp/processor.ts';

const [RATE, TAPS, SECONDS, RUNS] = [352800, 131072, 60, 3];
const doublesOf = (bytes) => new Float64Array(new Uint8Array(bytes).buffer);

function convolveFiles(folder) {
  const routes = [0, 1].map((side) => ({
    input: side,
    output: side,
    taps: doublesOf(readFileSync(join(folder, `${side}.dbl`))),
  }));
  const filter = { ref: { id: 'bench' }, responses: [{ rate: RATE, speakers: ['FL', 'FR'], routes }] };
  const effects = { gainDb: 0, bands: [], filters: [filter.ref] };
  const processor = createProcessor({ kind: 'float', rate: RATE, channels: 2 }, effects, {
    loadFilter: () => filter,
    tail: false,
  });
  const [input, output] = [openSync(join(folder, 'in.raw'), 'r'), openSync(join(folder, 'ours.raw'), 'w')];
  const block = new Float64Array(2 * 35280);
  for (let bytes = readSync(input, block); bytes > 0; bytes = readSync(input, block))
    writeSync(output, processor.process(block.subarray(0, bytes / 8)));
  writeSync(output, processor.flush());
}

function commandSeconds(command, args, folder) {
  return Number(execFileSync(join(folder, 'cpu-time'), [command, ...args], { encoding: 'utf8', stdio: 'pipe' }));
}

function bruteFirConfig(folder, parts) {
  const at = (name) => `"${join(folder, name)}"`;
  const file = (name) => `{ device: "file" { path: ${at(name)}; }; sample: "FLOAT64_LE"; channels: 2; };`;
  const lines = [
    `float_bits: 64; sampling_rate: ${RATE}; filter_length: ${TAPS / parts},${parts}; show_progress: false; lock_memory: false;`,
    `modules_path: "/usr/lib/brutefir"; convolver_config: ${at('wisdom')};`,
    ...[0, 1].map((side) => `coeff ${side} { filename: ${at(`${side}.dbl`)}; format: "FLOAT64_LE"; };`),
    `input 0, 1 ${file('in.raw')}`,
    `output 0, 1 ${file('theirs.raw')}`,
    ...[0, 1].map((side) => `filter ${side} { from_inputs: ${side}; to_outputs: ${side}; coeff: ${side}; };`),
  ];
  const path = join(folder, `${parts}.conf`);
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}

const leastOf = (measure) => Math.min(...Array.from({ length: RUNS }, measure));

async function pcmRows() {
  const { noise, roomTaps } = await import('../support/filters.ts');
  const folder = (await import('../support/scratch.ts')).scratchFolder();
  execFileSync('cc', ['-o', join(folder, 'cpu-time'), join(import.meta.dirname, '../support/cpu-time.c')]);
  for (const side of [0, 1]) writeFileSync(join(folder, `${side}.dbl`), roomTaps(TAPS, { seed: side }));
  const [input, second] = [openSync(join(folder, 'in.raw'), 'w'), noise(2 * RATE)];
  for (let done = 0; done < SECONDS; done++) writeSync(input, second);
  closeSync(input);

  const ours = leastOf(() => commandSeconds(process.execPath, [import.meta.filename, folder], folder));
  const [best] = [2, 4, 8, 16]
    .map((parts) => ({
      parts,
      seconds: leastOf(() =>
        commandSeconds('brutefir', ['-nodefault', '-quiet', bruteFirConfig(folder, parts)], folder),
      ),
    }))
    .sort((a, b) => a.seconds - b.seconds);
  const [mine, theirs] = ['ours.raw', 'theirs.raw'].map((name) => {
    const samples = new Float64Array(4 * RATE);
    readSync(openSync(join(folder, name), 'r'), samples);
    return samples;
  });
  const errorDb = 20 * Math.log10(mine.reduce((peak, sample, at) => Math.max(peak, Math.abs(sample - theirs[at])), 0));
  return [
    {
      measure: `${TAPS} taps, stereo at 352.8 kHz: CPU seconds for ${SECONDS} s`,
      ours: ours.toFixed(2),
      peer: `${best.seconds.toFixed(2)} (BruteFIR, ${best.parts} parts)`,
      target: 'no more',
      met: ours <= best.seconds,
    },
    {
      measure: 'Largest difference from BruteFIR',
      ours: `${errorDb.toFixed(0)} dB`,
      target: 'under -140 dB',
      met: errorDb < -140,
    },
  ];
}

async function chainRows() {
  const { dsdMusic } = await import('../support/dsd-music.ts');
  const { filterOf, noise, roomTaps } = await import('../support/filters.ts');
  const { dsdFormat, pcmFormat, targetFor } = await import('../support/targets.ts');
  const { Chain } = await import('../../core/playback/route/chain.ts');
  const { planRoute } = await import('../../core/playback/route/plan.ts');
  const { effectsFor } = await import('../../core/playback/effects-for.ts');
  const filter = filterOf(
    [0, 1].map((side) => [side, side, roomTaps(65536, { seed: side, delay: 32768 + side })]),
    48000,
  );
  const room = { convolution: filter.ref, convolutionEnabled: true };
  const upsampled = (upsamplingFilter) => [
    `CD to 705.6 kHz, ${upsamplingFilter}`,
    pcmFormat(),
    { upsample: 705600, upsamplingFilter },
  ];
  return [
    ['65536 taps at 48 kHz on DSD64', dsdFormat(64), room, 25],
    ['The same on DSD128', dsdFormat(128), room],
    ['The same on DSD256', dsdFormat(256), room, 60],
    ['The same on DSD512', dsdFormat(512), room],
    ['The same on CD', pcmFormat(), room],
    ['The same on 24/192', pcmFormat(192000, 24), room],
    ['Crossfeed on DSD64', dsdFormat(64), { crossfeed: 'default' }],
    ...['linear', 'minimum', 'slow', 'long'].map(upsampled),
  ].map(([name, format, changes, limit]) => {
    const target = targetFor({ maxRate: 1536000, ...changes });
    const block =
      format.kind === 'dsd' ? dsdMusic(format.rate / 80, format) : Int32Array.from(noise(format.rate / 5, 1, 2 ** 29));
    const percent = leastOf(() => {
      const [before, fresh] = [process.threadCpuUsage(), { ...filter }];
      const chain = new Chain(planRoute(format, target), effectsFor({ format }, target.profile), {
        loadFilter: () => fresh,
        holdSeconds: 0.045,
      });
      for (let tenth = 0; tenth < 100; tenth++) chain.process(block);
      chain.flush();
      const { user, system } = process.threadCpuUsage(before);
      return (user + system) / 1e5;
    });
    return {
      measure: `${name}, stereo: share of a core`,
      ours: `${percent.toFixed(1)}%`,
      ...(limit && { target: `at most ${limit}%`, met: percent <= limit }),
    };
  });
}

if (process.argv[2]) convolveFiles(process.argv[2]);
else (await import('./report.ts')).report('Convolution and upsampling', [...(await pcmRows()), ...(await chainRows())]);
