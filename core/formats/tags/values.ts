// Tags as a table: every value of every tag, under its neutral name.
import type { Tags } from '../types.ts';
import { neutralName } from './names.ts';
import { type Field, keptName, tagsFromFields, TEXTS, VALUE_SEPARATOR } from './tag-block.ts';

export type TagValues = Map<string, string[]>;

const decibels = (gain?: number): string | undefined => (gain === undefined ? undefined : `${gain.toFixed(2)} dB`);

function numbersOf(tags: Tags): Record<string, string | number | undefined> {
  return {
    DATE: tags.date,
    TRACKNUMBER: tags.trackNumber,
    TRACKTOTAL: tags.trackTotal,
    DISCNUMBER: tags.discNumber,
    DISCTOTAL: tags.discTotal,
    MOVEMENT: tags.movementNumber,
    COMPILATION: tags.compilation === undefined ? undefined : Number(tags.compilation),
    REPLAYGAIN_TRACK_GAIN: decibels(tags.replayGain?.trackDb),
    REPLAYGAIN_TRACK_PEAK: tags.replayGain?.trackPeak?.toFixed(6),
    REPLAYGAIN_ALBUM_GAIN: decibels(tags.replayGain?.albumDb),
    REPLAYGAIN_ALBUM_PEAK: tags.replayGain?.albumPeak?.toFixed(6),
  };
}

/** A list counts only while it agrees with the text, so `{ ...tags, artist }` needs no further care. */
function singleValues({ several }: Tags, name: string, text: string): string[] {
  const list = several?.[name];
  return Array.isArray(list) && list.join(VALUE_SEPARATOR) === text ? list : [text];
}

export function valuesOf(tags: Tags): TagValues {
  const values: TagValues = new Map();
  for (const [name, key] of TEXTS) if (tags[key]) values.set(name, singleValues(tags, name, tags[key]));
  for (const [name, value] of Object.entries(numbersOf(tags)))
    if (value !== undefined && value !== '') values.set(name, [String(value)]);
  const named = new Set(values.keys());
  for (const [stored, text] of Object.entries(tags.other ?? {})) {
    const name = neutralName(stored);
    if (text && !named.has(name))
      values.set(name, [...new Set([...(values.get(name) ?? []), ...singleValues(tags, stored, text)])]);
  }
  return values;
}

/** One field for each value, to be written. A NUL would end a value early in ID3, APE and RIFF. */
export function fieldsOf(tags: Tags): Field[] {
  return [...valuesOf(tags)].flatMap(([name, list]) =>
    list.map((value): Field => [name.replaceAll('\0', ' '), value.replaceAll('\0', ' ')]),
  );
}

/** Replaces each named tag, however it is spelled. An empty list or null removes it. */
export function withValues(tags: Tags, changes: Record<string, string[] | null>): Tags {
  const values = valuesOf(tags);
  for (const [name, list] of Object.entries(changes)) values.set(neutralName(keptName(name.toUpperCase())), list ?? []);
  return tagsFromFields([...values].flatMap(([name, list]) => list.map((value): Field => [name.toUpperCase(), value])));
}
