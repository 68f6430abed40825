// Builds Super Audio CD images.
import iconv from 'iconv-lite';

export const SECTOR = 2048;
const ENCODINGS = { 1: 'ascii', 2: 'latin1', 3: 'shift_jis', 4: 'euc-kr', 5: 'gb2312', 6: 'big5', 7: 'latin1' };
const [AUDIO, SUPPLEMENTARY, PADDING] = [2, 3, 7];

function signed(signature, sectors = 1) {
  const bytes = Buffer.alloc(sectors * SECTOR);
  bytes.write(signature);
  return bytes;
}

function timeCode(frames) {
  return [Math.floor(frames / 4500), Math.floor(frames / 75) % 60, frames % 75];
}

function terminated(bytes) {
  return Buffer.concat([bytes], (bytes.length + 4) & ~3);
}

/** Packs frames end to end, each followed by a little supplementary data. Gives the sector in which each starts. */
function multiplex(frames, dst, channels) {
  const sectors = [[]];
  const startSectors = [];
  const startBytes = dst ? 4 : 3;
  const room = (packets) =>
    packets.reduce((left, { bytes, start }) => left - 2 - bytes.length - (start ? startBytes : 0), SECTOR - 1);
  function add(type, bytes, start) {
    for (let at = 0; at < bytes.length;) {
      if (sectors.at(-1).length === 6 || room(sectors.at(-1)) < 16) sectors.push([]);
      const packet = { type, bytes: Buffer.alloc(0), start: at === 0 ? start : undefined };
      sectors.at(-1).push(packet);
      packet.bytes = bytes.subarray(at, (at += room(sectors.at(-1))));
      if (packet.start) startSectors.push(sectors.length - 1);
      if (start) start.packets++;
    }
  }
  frames.forEach((frame, time) => {
    add(AUDIO, frame, { time, packets: 0 });
    if (time % 2 === 0) add(SUPPLEMENTARY, Buffer.alloc(10, 0xee));
  });

  const written = sectors.map((packets) => {
    if (room(packets) > 2) packets.push({ type: PADDING, bytes: Buffer.alloc(room(packets) - 2) });
    const starts = packets.flatMap(({ start }) => start ?? []);
    const head = [(packets.length << 5) | (starts.length << 2) | Number(dst)];
    for (const { type, bytes, start } of packets)
      head.push((start ? 0x80 : 0) | (type << 3) | (bytes.length >> 8), bytes.length & 255);
    for (const { time, packets: count } of starts)
      head.push(...timeCode(time), ...(dst ? [(count << 2) | ({ 5: 1, 6: 2 }[channels] ?? 0)] : []));
    return Buffer.concat([Buffer.from(head), ...packets.map(({ bytes }) => bytes)], SECTOR);
  });
  return { audio: Buffer.concat(written), startSectors: [...startSectors, sectors.length - 1] };
}

function trackText(tracks, encode) {
  const text = signed('SACDTTxt', 2);
  let at = SECTOR;
  tracks.forEach((track, index) => {
    const items = Object.entries({ 1: track.title, 2: track.artist, 4: track.composer }).filter(([, value]) => value);
    if (items.length === 0) return;
    text.writeUInt16BE(at, 8 + 2 * index);
    text[at] = items.length;
    at += 4;
    for (const [type, value] of items)
      at += terminated(Buffer.from([Number(type), 0x20, ...encode(value)])).copy(text, at);
  });
  return text;
}

function buildArea(signature, { frames, dst = false, channels = 2, tracks }, tocSector, characterSet, encode) {
  const { audio, startSectors } = multiplex(frames, dst, channels);
  const lists = [
    signed('SACDTRL1'),
    signed('SACDTRL2'),
    signed('SACD_IGL', 2),
    ...(dst ? [signed('SACD_ACC', 32)] : []),
  ];
  const [places, times, codes] = lists;
  const tocSectors = dst ? 39 : 7;
  const firstSector = tocSector + tocSectors;
  tracks.forEach(({ start, length, isrc = '', genre }, index) => {
    places.writeUInt32BE(firstSector + startSectors[start], 8 + 4 * index);
    places.writeUInt32BE(startSectors[start + length] - startSectors[start] + 1, 1028 + 4 * index);
    times.set(timeCode(start), 8 + 4 * index);
    times.set(timeCode(length), 1028 + 4 * index);
    codes.write(isrc, 8 + 12 * index);
    if (genre) codes.set([1, 0, 0, genre], 3072 + 4 * index);
  });
  const head = signed(signature);
  head.set([1, 20, 0, tocSectors], 8);
  head.set([4, dst ? 0 : 2], 20);
  head.set([channels, { 5: 3, 6: 4 }[channels] ?? 0, channels], 32);
  head.set([...timeCode(frames.length), 0, 0, tracks.length], 64);
  head.writeUInt32BE(firstSector, 72);
  head.writeUInt32BE(firstSector + audio.length / SECTOR - 1, 76);
  head[80] = 1;
  head.set([0x65, 0x6e, characterSet], 88);
  head.writeUInt16BE(tocSectors - 2, 128);
  const toc = Buffer.concat([head, ...lists, trackText(tracks, encode)]);
  return { bytes: Buffer.concat([toc, audio, toc]), tocSectors, backupSector: firstSector + audio.length / SECTOR };
}

/**
 * `stereo` and `multichannel` are each `{ frames, dst, channels, tracks }`: the bytes of every frame of 1/75 s, and
 * tracks of `{ start, length, title, artist, composer, isrc, genre }` with times in frames. The first area's TOC is at sector 544.
 */
export function sacdImage({ stereo, multichannel, album = '', artist = '', characterSet = 2, disc = [1, 1] }) {
  const encode = (text) => iconv.encode(text, ENCODINGS[characterSet]);
  const master = signed('SACDMTOC');
  master.set([1, 20], 8);
  master.set([0, disc[1], 0, disc[0]], 16);
  master.set([1, 0, 0, 5], 104);
  master.set([2003 >> 8, 2003 & 255, 4, 9], 120);
  master[128] = 1;
  master.set([0x65, 0x6e, characterSet], 136);

  const areas = [];
  let sector = 544;
  [stereo, multichannel].forEach((area, index) => {
    if (!area) return;
    const built = buildArea(index === 0 ? 'TWOCHTOC' : 'MULCHTOC', area, sector, characterSet, encode);
    master.writeUInt32BE(sector, 64 + 8 * index);
    master.writeUInt32BE(built.backupSector, 68 + 8 * index);
    master.writeUInt16BE(built.tocSectors, 84 + 2 * index);
    areas.push(built.bytes);
    sector += built.bytes.length / SECTOR;
  });

  const texts = Array.from({ length: 8 }, () => signed('SACDText'));
  let at = 64;
  [album, artist].forEach((text, index) => {
    if (!text) return;
    texts[0].writeUInt16BE(at, 16 + 2 * index);
    at += terminated(encode(text)).copy(texts[0], at);
  });
  const copy = Buffer.concat([master, ...texts, signed('SACD_Man')]);
  return Buffer.concat([Buffer.alloc(510 * SECTOR), copy, copy, copy, Buffer.alloc(4 * SECTOR), ...areas]);
}
