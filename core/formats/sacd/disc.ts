// The master table of contents of a Super Audio CD, which leads to its areas.
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { cutOffWarning } from '../faults.ts';
import { FRAMES_A_SECOND } from '../dst/source.ts';
import type { Field } from '../tags/tag-block.ts';
import { isAudible, USUAL_PAUSE_SECONDS } from '../unmarked-audio.ts';
import { areaSource } from './area-source.ts';
import { type Area, type AreaName, readArea } from './area.ts';
import { endOfAudio, holdsAudio } from './audio-sectors.ts';
import { isSigned, SECTOR_FORMS, type Sectors, sectorsOf } from './sectors.ts';
import { discFields, TEXT_LANGUAGES } from './text.ts';

const MASTER_TOC_COPIES = [510, 520, 530];
/** Where the master TOC points to the two copies of each area's TOC. */
const AREA_POINTERS: [AreaName, number][] = [
  ['stereo', 64],
  ['multichannel', 72],
];

export interface Disc {
  sectors: Sectors;
  /** At least one, stereo first. */
  areas: Area[];
  fields: Field[];
  warnings: string[];
}

/** Drops the tracks that a cut-off image lacks, and shortens the one that it ends in. */
async function keepWholeAudio(sectors: Sectors, area: Area, warnings: string[]): Promise<void> {
  if (area.lastSector < sectors.count) return;
  const [{ start }, claimedEnd] = [area.tracks[0], area.tracks[area.tracks.length - 1].end];
  const end = Math.max(start, await endOfAudio(sectors, area));
  if (end >= claimedEnd) return;
  area.tracks = area.tracks
    .filter((track) => track.start < end)
    .map((track) => ({ ...track, end: Math.min(track.end, end) }));
  warnings.push(`${cutOffWarning(sectors.path, (end - start) / FRAMES_A_SECOND)} (${area.name} area)`);
}

/** Music before the first track's mark joins that track. A pause there is left out. */
async function withUnmarkedAudio(sectors: Sectors, area: Area): Promise<Area> {
  const [[first, ...rest], pause] = [area.tracks, USUAL_PAUSE_SECONDS * FRAMES_A_SECOND];
  if (first.start <= pause) return area;
  const before = areaSource(sectors, area, { start: pause, end: first.start }, {});
  const hasMusic = await isAudible(before, 0, before.frames).catch(() => false);
  return hasMusic ? { ...area, tracks: [{ ...first, start: 0 }, ...rest] } : area;
}

async function readFromMaster(sectors: Sectors, master: Buffer): Promise<Disc> {
  const areas: Area[] = [];
  const warnings: string[] = [];
  for (const [name, at] of AREA_POINTERS) {
    const [main, backup] = [master.readUInt32BE(at), master.readUInt32BE(at + 4)];
    if (main === 0 && backup === 0) continue;
    const area = (await readArea(sectors, name, main)) ?? (await readArea(sectors, name, backup));
    if (!area) warnings.push(`${sectors.path}: its ${name} area is ${main < sectors.count ? 'damaged' : 'cut off'}`);
    if (!area) continue;
    await keepWholeAudio(sectors, area, warnings);
    if (area.tracks.length === 0) continue;
    if (await holdsAudio(sectors, area)) areas.push(await withUnmarkedAudio(sectors, area));
    else
      warnings.push(`${sectors.path}: no audio can be read in its ${name} area, as in a dump that was never decrypted`);
  }
  return { sectors, areas, fields: discFields(master), warnings };
}

/** Takes the first copy of the master TOC that leads to everything it names, or else the one that leads to most. */
export async function readDisc(file: ByteFile): Promise<Disc> {
  let best: Disc | undefined;
  for (const form of SECTOR_FORMS) {
    const sectors = sectorsOf(file, form);
    for (const sector of MASTER_TOC_COPIES) {
      const master = await sectors.read(sector, 1 + TEXT_LANGUAGES);
      if (!isSigned(master, 'SACDMTOC')) continue;
      const disc = await readFromMaster(sectors, master);
      if (disc.areas.length > 0 && disc.warnings.length === 0) return disc;
      if (!best || disc.areas.length > best.areas.length) best = disc;
    }
  }
  if (!best)
    throw new OnebitError('unsupported', `${file.path}: it is not an SACD image (it has no SACD table of contents)`);
  if (best.areas.length === 0)
    throw new OnebitError('damaged', best.warnings[0] ?? `${file.path}: it lists no audio area`);
  return best;
}
