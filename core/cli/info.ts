import type { Command } from 'commander';
import { describeFormat } from '../audio.ts';
import { OnebitError } from '../errors.ts';
import { DETAIL_NAMES, DETAILS } from '../formats/tags/detail-fields.ts';
import { detailsOf } from '../formats/tags/details.ts';
import { ROLE_NAMES, ROLES } from '../formats/tags/roles.ts';
import type { MediaInfo, Tags, TrackInfo } from '../formats/types.ts';
import { clockTime, printJson, printLine, printNote } from './print.ts';

/** What is known of a file. A sheet or playlist whose audio is missing has no format. */
interface Summary {
  container: string;
  audio?: Pick<MediaInfo, 'codec' | 'lossless' | 'format' | 'hasCover' | 'preEmphasis'>;
  seconds?: number;
  tags: Tags;
  tracks?: (Partial<TrackInfo> & { tags: Tags })[];
  /** An image's multichannel area, where it also has a stereo one. */
  multichannelTracks?: TrackInfo[];
  warnings: string[];
  /** Why nothing of it can be played. */
  failure?: OnebitError;
}

async function summarisePlaylist(path: string): Promise<Summary> {
  const { expandPaths } = await import('../formats/expand.ts');
  const { readPlaylist } = await import('../formats/playlist.ts');
  const listed = await readPlaylist(path);
  const { tracks, problems } = await expandPaths([path]);
  const summary = {
    container: listed.format,
    tags: {},
    tracks,
    warnings: problems,
  };
  if (tracks.length === 0)
    return { ...summary, failure: new OnebitError('missing', `${path}: none of its entries can be played`) };
  return { ...summary, audio: tracks[0], seconds: tracks.reduce((sum, { seconds }) => sum + seconds, 0) };
}

async function summariseSheetAlone(path: string, failure: OnebitError): Promise<Summary> {
  const { readSheet } = await import('../formats/cue/index.ts');
  const sheet = await readSheet(path);
  const tracks = sheet.tracks.map(({ tags, start, end }) => ({
    tags: { artist: sheet.tags.artist, ...tags },
    seconds: end?.file === start.file ? end.seconds - start.seconds : undefined,
  }));
  return { container: 'cue', tags: sheet.tags, tracks, warnings: [], failure };
}

async function summarise(path: string): Promise<Summary> {
  const { fileKind } = await import('../formats/file-kinds.ts');
  const { probe, tracksOfArea } = await import('../formats/open.ts');
  if (fileKind(path) === 'playlist') return summarisePlaylist(path);
  try {
    const info = await probe(path, { blocking: true });
    const tracks = info.tracks && tracksOfArea(info);
    const others = info.tracks?.filter((track) => !tracks?.includes(track));
    return { ...info, audio: info, tracks, multichannelTracks: others?.length ? others : undefined };
  } catch (error) {
    if (error instanceof OnebitError && fileKind(path) === 'cue') return summariseSheetAlone(path, error);
    throw error;
  }
}

function tracksAsJson(tracks: Summary['tracks']): object[] | undefined {
  return tracks?.map(({ tags, seconds }) => ({ title: tags.title ?? null, seconds: seconds ?? null }));
}

function asJson({ container, audio, seconds, tags, tracks, multichannelTracks }: Summary): object {
  const format = audio?.format;
  return {
    container,
    codec: audio?.codec ?? null,
    sampleRate: format?.rate ?? null,
    channels: format?.channels ?? null,
    seconds: seconds ?? null,
    title: tags.title ?? null,
    artist: tags.artist ?? null,
    album: tags.album ?? null,
    bitsPerSample: format?.kind === 'pcm' ? format.bits : format?.kind === 'dsd' ? 1 : null,
    hasCover: audio?.hasCover ?? false,
    preEmphasis: audio?.preEmphasis ?? false,
    tags,
    details: detailsOf(tags),
    tracks: tracksAsJson(tracks),
    multichannelTracks: tracksAsJson(multichannelTracks),
  };
}

function printTracks(heading: string, tracks: Summary['tracks']): void {
  if (!tracks?.length) return;
  printLine(heading);
  tracks.forEach(({ tags, seconds, ref }, index) => {
    const time = seconds === undefined ? '' : clockTime(seconds);
    printLine(`${String(index + 1).padStart(4)}  ${time.padStart(7)}  ${tags.title ?? ref?.path ?? ''}`);
  });
}

/** The people and facts that have no row of their own. */
function detailRows(tags: Tags): Record<string, string | undefined> {
  const { credits, rating, ...details } = detailsOf(tags);
  const people = ROLE_NAMES.filter((role) => !(role in tags)).map((role) => {
    const names = credits
      .filter((credit) => credit.role === role)
      .map(({ name, instrument }) => (instrument ? `${name} (${instrument})` : name));
    return [ROLES[role].label, names.join('; ') || undefined];
  });
  const facts = DETAIL_NAMES.filter((name) => !/(Id|Sort)$/.test(name)).map((name) => [
    DETAILS[name].label,
    details[name],
  ]);
  return { ...Object.fromEntries([...people, ...facts]), Rating: rating && `${rating} of 5` };
}

function emphasisRow({ audio, tracks = [] }: Summary): string | undefined {
  const numbers = tracks.flatMap(({ preEmphasis }, index) => (preEmphasis ? index + 1 : []));
  if (audio?.preEmphasis) return 'CD pre-emphasis';
  return numbers.length > 0 ? `CD pre-emphasis on track ${numbers.join(', ')}` : undefined;
}

function printSummary(summary: Summary): void {
  const { container, audio, seconds, tags, tracks, multichannelTracks } = summary;
  const rows = {
    Title: tags.title,
    Artist: tags.artist,
    Album: tags.album,
    Composer: tags.composer,
    Work: tags.work,
    Date: tags.date,
    ...detailRows(tags),
    Container: container,
    Codec: audio && `${audio.codec} (${audio.lossless ? 'lossless' : 'lossy'})`,
    Format: audio && describeFormat(audio.format),
    Rate: audio && `${audio.format.rate} Hz`,
    Channels: audio?.format.channels,
    Length: seconds === undefined ? undefined : `${clockTime(seconds)} (${seconds.toFixed(3)} s)`,
    Emphasis: emphasisRow(summary),
    Cover: audio?.hasCover ? 'embedded' : undefined,
  };
  for (const [label, value] of Object.entries(rows)) if (value !== undefined) printLine(`${label.padEnd(10)} ${value}`);
  printTracks('Tracks', tracks);
  printTracks(`Multichannel tracks (${multichannelTracks?.[0].format.channels} channels)`, multichannelTracks);
}

export function registerInfo(program: Command): void {
  program
    .command('info')
    .description('show the format, length, tags and tracks of a file')
    .argument('<file>', 'an audio file, SACD image, cue sheet or playlist')
    .option('--json', 'print as JSON')
    .action(async (path: string, options: { json?: boolean }) => {
      const { withLostBytes } = await import('../formats/raw-names.ts');
      const summary = await summarise(await withLostBytes(path));
      if (options.json) printJson(asJson(summary));
      else printSummary(summary);
      for (const warning of summary.warnings) printNote(warning);
      if (summary.failure) throw summary.failure;
    });
}
