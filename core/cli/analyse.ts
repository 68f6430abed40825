import type { Command } from 'commander';
import type { Analysis, Levels } from '../library/analysis/types.ts';
import { printJson, printLine, printNote, printProgress } from './print.ts';

type Figures = Levels & { peakDb: number | null; originHint: Analysis['originHint'] | null };

const peakDbOf = (peak: number): number | null => (peak > 0 ? 20 * Math.log10(peak) : null);

function describe({ loudnessLufs, peakDb, dynamicRange }: Figures): string {
  if (peakDb === null) return 'silence';
  const loudness = loudnessLufs === null ? 'too short or quiet for a loudness' : `${loudnessLufs.toFixed(1)} LUFS`;
  return `${loudness}, peak ${peakDb.toFixed(1)} dB, DR${dynamicRange}`;
}

async function analyse(path: string, { json }: { json?: boolean }): Promise<void> {
  const { openSource, probe, tracksOfArea } = await import('../formats/open.ts');
  const { albumLevels, levelsOf } = await import('../library/analysis/album-levels.ts');
  const { analyseSource } = await import('../library/analysis/analyse-source.ts');
  const media = await probe(path);
  const tracks: (Figures & { track: number; title: string | null; seconds: number })[] = [];
  for (const [index, { ref, tags, seconds }] of tracksOfArea(media).entries()) {
    printProgress(`Measuring ${tags.title ?? path}`);
    const source = await openSource(ref, { onWarning: printNote });
    const found = await analyseSource(source).finally(() => source.close());
    const figures = { ...levelsOf(found), peakDb: peakDbOf(found.peak), originHint: found.originHint ?? null };
    tracks.push({ track: index + 1, title: tags.title ?? null, seconds, ...figures });
  }
  printProgress('');
  const levels = albumLevels(tracks);
  const originHint = tracks.every((track) => track.originHint) ? (tracks[0]?.originHint ?? null) : null;
  const whole = { ...levels, peakDb: peakDbOf(levels.peak), originHint };
  if (json) return printJson({ path, ...whole, tracks });
  for (const track of tracks.length > 1 ? tracks : [])
    printLine(
      `${String(track.track).padStart(2)}  ${describe(track)}  ${track.title ?? ''}${track.originHint && !originHint ? '  (perhaps from PCM)' : ''}`,
    );
  printLine(`${path}: ${describe(whole)}`);
  if (originHint) printLine(originHint.text);
}

export function registerAnalyse(program: Command): void {
  program
    .command('analyse')
    .description('measure loudness, peak and dynamic range, and look for the likely origin')
    .argument('<file>', 'an audio file, an image or a cue sheet')
    .option('--json', 'print the figures as JSON')
    .action(analyse);
}
