// FLAC's own block of track marks (RFC 9639, section 8.7), as the text of a sheet.
const TRACK_COUNT_AT = 395;
const TRACK_BYTES = 36;
const INDEX_BYTES = 12;
const [IS_DATA, HAS_PRE_EMPHASIS] = [0x80, 0x40];

function clock(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${(seconds % 60).toFixed(9)}`;
}

export function sheetOfFlacBlock(block: Buffer, rate: number): string {
  const lines: string[] = [];
  let at = TRACK_COUNT_AT + 1;
  // The last track is the lead-out.
  for (let left = block[TRACK_COUNT_AT] - 1; left > 0 && at + TRACK_BYTES <= block.length; left--) {
    const [offset, flags, indexes] = [Number(block.readBigUInt64BE(at)), block[at + 21], block[at + 35]];
    const isrc = block.toString('latin1', at + 9, at + 21);
    lines.push(`TRACK ${block[at + 8]} ${flags & IS_DATA ? 'MODE1/2352' : 'AUDIO'}`);
    if (/^[A-Z\d]{12}$/.test(isrc)) lines.push(`ISRC ${isrc}`);
    if (flags & HAS_PRE_EMPHASIS) lines.push('FLAGS PRE');
    at += TRACK_BYTES;
    for (let index = 0; index < indexes && at + INDEX_BYTES <= block.length; index++, at += INDEX_BYTES)
      lines.push(`INDEX ${Math.min(block[at + 8], 99)} ${clock((offset + Number(block.readBigUInt64BE(at))) / rate)}`);
  }
  return lines.join('\n');
}
