// foobar2000 cannot write into an image, so it keeps corrected tags in NAME.xml beside NAME.iso.
import { fileError, OnebitError } from '../../errors.ts';
import { readSheetText } from '../sheet-file.ts';
import { FRONT_COVER, tagBlock } from '../tags/pictures.ts';
import { type Field, tagsFromFields } from '../tags/tag-block.ts';
import { trustedTags } from '../tags/trust.ts';
import type { Cover, MediaInfo, Tags } from '../types.ts';
import { elementsAt, parseXml, textOf, withoutEntities, type XmlElement } from '../xml.ts';

const WHOLE_TEXTS = /^(TITLE|ALBUM|COMMENT|WORK|MOVEMENTNAME|.*LYRICS)$/;

async function readStore(imagePath: string): Promise<XmlElement | undefined> {
  const stem = imagePath.replace(/\.iso(\.001)?$/i, '');
  for (const path of [`${stem}.xml`, `${stem}.XML`]) {
    const text = await readSheetText(path).catch((error: unknown) => {
      if (error instanceof OnebitError && error.code === 'missing') return '';
      throw error;
    });
    if (!/<store\b/.test(text)) continue;
    return elementsAt(await parseXml(path, text), 'root', 'store').find((store) => textOf(store, 'type') === 'SACD');
  }
  return undefined;
}

function tagsOfTrack(track: XmlElement): Tags {
  const fields = [...elementsAt(track, 'meta'), ...elementsAt(track, 'replaygain')].flatMap((item) => {
    // Its writer escapes some characters twice.
    const [name, value] = [textOf(item, 'name').toUpperCase(), withoutEntities(textOf(item, 'value'))];
    return (WHOLE_TEXTS.test(name) ? [value] : value.split(';')).map((single): Field => [name, single]);
  });
  return tagsFromFields(fields);
}

function coverOf(store: XmlElement | undefined): Cover | undefined {
  const pictures = (store ? elementsAt(store, 'albumart') : []).map((art) => ({
    type: textOf(art, 'id') === String(FRONT_COVER) ? FRONT_COVER : 0,
    mimeType: '',
    bytes: Buffer.from(textOf(art), 'base64'),
  }));
  return tagBlock([], true, pictures).cover;
}

export async function sidecarCover(imagePath: string): Promise<Cover | undefined> {
  return coverOf(await readStore(imagePath));
}

/** Its tracks count from 1 through the stereo area and on through the multichannel one. */
export async function withSidecar(imagePath: string, info: MediaInfo): Promise<MediaInfo> {
  try {
    const store = await readStore(imagePath);
    if (!store) return info;
    const stored = new Map(
      elementsAt(store, 'track').map((track) => [Number(textOf(track, 'id')), tagsOfTrack(track)]),
    );
    const hasCover = coverOf(store) !== undefined;
    const tracks = info.tracks!.map((track, index) => ({
      ...track,
      hasCover,
      tags: trustedTags(stored.get(index + 1), track.tags),
    }));
    const { album, albumArtist } = stored.get(1) ?? {};
    const whole = { ...(album && { album, title: album }), ...(albumArtist && { albumArtist, artist: albumArtist }) };
    return { ...info, hasCover, tracks, tags: trustedTags(whole, info.tags) };
  } catch (error) {
    return { ...info, warnings: [...new Set([...info.warnings, fileError(imagePath, error).message])] };
  }
}
