import { escapeXml } from './xml.ts';

/** Ranges are served, the audio is not transcoded on request, and it may be streamed or fetched ahead. */
export const DLNA_FEATURES = 'DLNA.ORG_OP=01;DLNA.ORG_CI=0;DLNA.ORG_FLAGS=01700000000000000000000000000000';

const LONGEST_TEXT = 300;

export interface Listing {
  url: string;
  mimeType: string;
  bytes: number;
  seconds: number;
  title: string;
  artist?: string;
  album?: string;
}

function duration(seconds: number): string {
  const ms = Math.round(seconds * 1000);
  return `${Math.floor(ms / 3_600_000)}${new Date(ms).toISOString().slice(13, 23)}`;
}

/** What a renderer shows of a track. */
export function didlFor({ url, mimeType, bytes, seconds, title, artist, album }: Listing): string {
  const element = (name: string, text: string | undefined): string =>
    text ? `<${name}>${escapeXml(text.slice(0, LONGEST_TEXT))}</${name}>` : '';
  return (
    '<DIDL-Lite xmlns="urn:schemas-upnp-org:metadata-1-0/DIDL-Lite/" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:upnp="urn:schemas-upnp-org:metadata-1-0/upnp/">' +
    '<item id="1" parentID="0" restricted="1">' +
    element('dc:title', title) +
    element('upnp:artist', artist) +
    element('upnp:album', album) +
    element('upnp:class', 'object.item.audioItem.musicTrack') +
    `<res protocolInfo="http-get:*:${mimeType}:${DLNA_FEATURES}" size="${bytes}" duration="${duration(seconds)}">${escapeXml(url)}</res>` +
    '</item></DIDL-Lite>'
  );
}
