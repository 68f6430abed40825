import { OnebitError } from '../../errors.ts';
import type { Container } from '../container.ts';
import { FRAMES_A_SECOND } from '../dst/source.ts';
import { mergeTags, tagsFromFields } from '../tags/tag-block.ts';
import type { Tags, TrackInfo } from '../types.ts';
import type { Area } from './area.ts';
import { areaSource } from './area-source.ts';
import { readDisc } from './disc.ts';
import { sidecarCover, withSidecar } from './sidecar.ts';

function describe({ format, dst }: Area, start: number, end: number): Omit<TrackInfo, 'ref' | 'tags'> {
  const seconds = (end - start) / FRAMES_A_SECOND;
  return { container: 'sacd', codec: dst ? 'dst' : 'dsd', lossless: true, format, seconds, hasCover: false };
}

function tracksOfArea(path: string, area: Area, discTags: Tags): TrackInfo[] {
  return area.tracks.map((track, index) => {
    const numbers = { title: `Track ${index + 1}`, trackNumber: index + 1, trackTotal: area.tracks.length };
    return {
      ref: { path, track: index + 1, area: area.name },
      ...describe(area, track.start, track.end),
      tags: mergeTags(tagsFromFields(track.fields()), { ...discTags, ...numbers }),
    };
  });
}

export const sacd: Container = {
  async probe(file) {
    const { path } = file;
    const { areas, fields, warnings } = await readDisc(file);
    const tags = tagsFromFields(fields);
    if (tags.albumArtist) tags.artist = tags.albumArtist;
    const { tracks } = areas[0];
    return withSidecar(path, {
      path,
      ...describe(areas[0], tracks[0].start, tracks[tracks.length - 1].end),
      tags: tags.album ? { ...tags, title: tags.album } : tags,
      tracks: areas.flatMap((area) => tracksOfArea(path, area, tags)),
      warnings,
    });
  },

  cover: (file) => sidecarCover(file.path),

  async open(file, ref, options) {
    const { sectors, areas, warnings } = await readDisc(file);
    const area = ref.area ? areas.find(({ name }) => name === ref.area) : areas[0];
    if (!area) throw new OnebitError('invalid', `${file.path}: it has no ${ref.area} area`);
    const tracks = area.tracks.filter((_, index) => ref.track === undefined || ref.track === index + 1);
    if (tracks.length === 0) throw new OnebitError('invalid', `${file.path}: it has no track ${ref.track}`);
    // Only a track that is cut short lacks anything.
    const reachesEnd = tracks.includes(area.tracks[area.tracks.length - 1]) && area.lastSector >= sectors.count;
    for (const warning of reachesEnd ? warnings : []) options.onWarning?.(warning);
    return areaSource(sectors, area, { start: tracks[0].start, end: tracks[tracks.length - 1].end }, options);
  },
};
