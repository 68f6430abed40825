import { speakersOf, type Speaker } from '../../audio.ts';
import { delayed, mergeRoutes, type Filter, type FilterRoute, type Response } from '../../dsp/convolution/filter.ts';
import { NUMBERED_SPEAKERS, speakerNamed } from '../../dsp/speaker-names.ts';
import { OnebitError } from '../../errors.ts';
import { parseConvolverConfig } from './convolver-config.ts';
import { baseNameOf, extensionOf, fileOnDisk, readWhole, withUnzipped, type NamedFile } from './files.ts';
import { IMPULSE_EXTENSIONS, rateInName, readImpulse, type Impulse } from './impulse.ts';
import { checkSize, checkTotalSize, FILTER_LIMITS } from './limits.ts';
import { makeFilter, tapCount } from './make-filter.ts';

/** Four channels are left to left, left to right, right to left and right to right, unless the music has four too. */
function responsesOf({ rate, speakers, channels }: Impulse): Response[] {
  const straight = channels.map((taps, channel) => ({ input: channel, output: channel, taps }));
  const own = { rate, speakers: channels.length === 1 ? [] : speakers, routes: straight };
  if (channels.length !== 4) return [own];
  const routes = channels.map((taps, channel) => ({ input: channel >> 1, output: channel & 1, taps }));
  return [{ rate, speakers: speakersOf({ channels: 2 }), routes }, own];
}

export async function findNamed(file: NamedFile, written: string, place = file.name): Promise<NamedFile> {
  const found = await file.find(written);
  if (!found) throw new OnebitError('missing', `${place}: it names ${written.slice(0, 300)}, which is not there`);
  return found;
}

async function readConfig(file: NamedFile, warnings: string[], listed = false): Promise<Response[]> {
  const config = parseConvolverConfig(await readWhole(file, FILTER_LIMITS.configBytes), file.name);
  if (Array.isArray(config)) {
    if (listed) return [];
    if (config.length > FILTER_LIMITS.responses)
      throw new OnebitError('limit', `${file.name}: it lists over ${FILTER_LIMITS.responses} files`);
    return readConfigs(file.name, await Promise.all(config.map((written) => findNamed(file, written))), warnings);
  }
  const { rate, speakers, inputDelaysMs, outputDelaysMs } = config;
  checkSize(file.name, 0, rate);
  let routes: FilterRoute[] = [];
  for (const { file: written, channel, inputs, outputs } of config.paths) {
    const impulse = await readImpulse(await findNamed(file, written), rate);
    if (impulse.rate !== rate)
      throw new OnebitError('invalid', `${file.name}: it is for ${rate} Hz, but ${written} has ${impulse.rate} Hz`);
    const taps = impulse.channels.at(channel);
    if (!taps) throw new OnebitError('invalid', `${file.name}: ${written} has no channel ${channel}, counting from 0`);
    for (const [from, to] of inputs.flatMap((input) => outputs.map((output) => [input, output]))) {
      const frames = Math.round(((inputDelaysMs[from.channel] + outputDelaysMs[to.channel]) * rate) / 1000);
      const weighted = delayed(taps, frames).map((tap) => tap * from.gain * to.gain);
      routes = mergeRoutes([...routes, { input: from.channel, output: to.channel, taps: weighted }]);
      checkTotalSize(file.name, tapCount([{ routes }]));
    }
  }
  return [{ rate, speakers: speakers.length === 1 ? [] : speakers, routes }];
}

/** A set often has a file for a layout that cannot be played here, which does not spoil the rest. */
async function readConfigs(name: string, files: NamedFile[], warnings: string[]): Promise<Response[]> {
  const responses: Response[] = [];
  for (const file of files) {
    try {
      responses.push(...(await readConfig(file, warnings, true)));
    } catch (error) {
      if (!(error instanceof OnebitError && error.code === 'unsupported')) throw error;
      warnings.push(error.message);
    }
    checkTotalSize(name, tapCount(responses));
  }
  if (responses.length === 0) throw new OnebitError('unsupported', warnings[0] ?? `${name}: it names no filter`);
  return responses;
}

/** As in "left.wav", "room_L_48.wav" or "Cor1R44.dbl". */
function speakerInName(name: string): Speaker | undefined {
  const words =
    baseNameOf(name)
      .replace(/\.\w+$/, '')
      .match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? [];
  return words.map(speakerNamed).findLast(Boolean);
}

/** Files of one channel and one rate, which their names must tell apart. */
function joinMonoFiles(files: { name: string; impulse: Impulse }[]): Impulse {
  if (files.length === 1) return files[0].impulse;
  const named = files.map(({ name }) => speakerInName(name));
  const speakers = NUMBERED_SPEAKERS.filter((speaker) => named.includes(speaker));
  if (speakers.length < files.length) {
    const others = files
      .slice(1, 4)
      .map(({ name }) => baseNameOf(name))
      .join(', ');
    throw new OnebitError(
      'invalid',
      `${files[0].name}: it has the same rate as ${others}, and their names do not say which is left and which is right`,
    );
  }
  const channels = speakers.map((speaker) => files[named.indexOf(speaker)].impulse.channels[0]);
  return { rate: files[0].impulse.rate, speakers, channels };
}

async function readLooseFiles(zipName: string, all: NamedFile[], rate: number | undefined): Promise<Response[]> {
  // Text is a note, unless there is nothing else.
  const binary = all.filter((file) => extensionOf(file) !== 'txt');
  const files = binary.length > 0 ? binary : all.filter(({ name }) => rate ?? rateInName(name));
  if (files.length === 0) throw new OnebitError('invalid', `${zipName}: it holds no filter`);
  const read: { name: string; impulse: Impulse }[] = [];
  for (const file of files) {
    read.push({ name: file.name, impulse: await readImpulse(file, rateInName(file.name) ?? rate) });
    checkTotalSize(
      zipName,
      read.flatMap(({ impulse }) => impulse.channels).reduce((sum, { length }) => sum + length, 0),
    );
  }
  return [...Map.groupBy(read, ({ impulse }) => `${impulse.rate} ${impulse.channels.length}`).values()].flatMap(
    (alike) => {
      if (alike[0].impulse.channels.length === 1) return responsesOf(joinMonoFiles(alike));
      if (alike.length === 1) return responsesOf(alike[0].impulse);
      throw new OnebitError(
        'invalid',
        `${alike[0].name}: ${baseNameOf(alike[1].name)} is for the same rate and channels. Keep one of them`,
      );
    },
  );
}

/** An impulse response, a Convolver .cfg, or a zip of them. `rate` is for raw files that do not say theirs. */
export async function readFilter(path: string, rate?: number): Promise<{ filter: Filter; warnings: string[] }> {
  const file = fileOnDisk(path);
  const warnings: string[] = [];
  const readZipped = (files: NamedFile[]): Promise<Response[]> => {
    const configs = files.filter((each) => extensionOf(each) === 'cfg');
    return configs.length > 0 ? readConfigs(path, configs, warnings) : readLooseFiles(path, files, rate);
  };
  let responses: Response[];
  if (extensionOf(file) === 'zip') responses = await withUnzipped(file, ['cfg', ...IMPULSE_EXTENSIONS], readZipped);
  else if (extensionOf(file) === 'cfg') responses = await readConfig(file, warnings);
  else responses = responsesOf(await readImpulse(file, rate));
  return { filter: makeFilter(path, responses), warnings };
}
