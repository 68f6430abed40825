import type { TrackInfo } from '../types.ts';

const CD_FRAMES_A_SECOND = 75;

function line(command: string, text: string | undefined): string[] {
  return text ? [`${command} "${text.replace(/\p{Cc}+/gu, ' ')}"`] : [];
}

function clock(seconds: number): string {
  const frames = Math.round(seconds * CD_FRAMES_A_SECOND);
  const whole = Math.floor(frames / CD_FRAMES_A_SECOND);
  return [Math.floor(whole / 60), whole % 60, frames % CD_FRAMES_A_SECOND]
    .map((part) => String(part).padStart(2, '0'))
    .join(':');
}

/** A sheet for one file that holds these tracks end to end. Each mark is at the nearest 1/75 s, as other players need. */
export function sheetOf(tracks: TrackInfo[], fileName: string): string {
  const [{ tags: album }] = tracks;
  const lines = [
    ...line('PERFORMER', album.albumArtist),
    ...line('TITLE', album.album),
    `${line('FILE', fileName).join()} WAVE`,
  ];
  let start = 0;
  for (const [index, { tags, seconds }] of tracks.entries()) {
    const own = [
      ...line('TITLE', tags.title),
      ...line('PERFORMER', tags.artist),
      ...line('SONGWRITER', tags.composer),
      ...line('REM WORK', tags.work),
      ...line('REM MOVEMENTNAME', tags.movement),
      ...(/^\w{12}$/.test(tags.isrc ?? '') ? [`ISRC ${tags.isrc}`] : []),
      `INDEX 01 ${clock(start)}`,
    ];
    lines.push(`  TRACK ${String(index + 1).padStart(2, '0')} AUDIO`, ...own.map((text) => `    ${text}`));
    start += seconds;
  }
  return `${lines.join('\n')}\n`;
}
