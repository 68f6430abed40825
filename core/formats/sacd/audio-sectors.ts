// An audio sector holds up to seven packets. A frame of 1/75 s is the audio packets from one frame start to the next.
import { dstFrameBytes, type FrameStore } from '../dst/source.ts';
import type { Area } from './area.ts';
import { SECTOR_BYTES, type Sectors, timeAt } from './sectors.ts';

const AUDIO_PACKET = 2;
const SECTORS_A_READ = 128;
/** Holds several frames, however large they are. */
const SECTORS_A_LOOK = 48;
const MOST_PACKETS_A_FRAME = 31;
/** Reading on is quicker than searching for a frame this near. */
const NEAR_FRAMES = 32;
const PLACES_TO_LOOK = 16;
/** Seven may start in it, and one end. */
const MOST_FRAMES_A_SECTOR = 8;

interface Packet {
  bytes: Buffer;
  /** On the first packet of a frame. Only DST frames say how many packets they take. */
  starts?: { time: number; packets: number };
}

interface Frame {
  time: number;
  bytes: Buffer;
}

/** Undefined for a sector that is blank or makes no sense. */
function audioPackets(sector: Buffer, dst: boolean): Packet[] | undefined {
  const [packetCount, startCount] = [sector[0] >> 5, (sector[0] >> 2) & 7];
  const startBytes = sector[0] & 1 ? 4 : 3;
  let startAt = 1 + 2 * packetCount;
  const startsEnd = startAt + startCount * startBytes;
  const packets: Packet[] = [];
  for (let index = 0, at = startsEnd; index < packetCount; index++) {
    const descriptor = sector.readUInt16BE(1 + 2 * index);
    const packet: Packet = { bytes: sector.subarray(at, (at += descriptor & 0x7ff)) };
    if (descriptor & 0x8000 && ((descriptor >> 11) & 7) === AUDIO_PACKET) {
      packet.starts = { time: timeAt(sector, startAt), packets: dst ? (sector[startAt + 3] >> 2) & 31 : 0 };
      startAt += startBytes;
    }
    if (at > SECTOR_BYTES || startAt > startsEnd) return undefined;
    if (((descriptor >> 11) & 7) === AUDIO_PACKET) packets.push(packet);
  }
  return packetCount > 0 ? packets : undefined;
}

/** The whole frames that lie in these sectors, the last included. */
async function* framesIn(sectors: Sectors, area: Area, first: number, last: number): AsyncGenerator<Frame, undefined> {
  const plainBytes = dstFrameBytes(area.format) * area.format.channels;
  let open: { time: number; packets: number; parts: Buffer[] } | undefined;

  function* close(interrupted: boolean): Generator<Frame> {
    const frame = open;
    open = undefined;
    if (!frame || (interrupted && frame.parts.length < frame.packets)) return;
    const bytes = Buffer.concat(frame.parts);
    if (area.dst || bytes.length === plainBytes) yield { time: frame.time, bytes };
  }

  for (let next = first; next <= Math.min(last, sectors.count - 1); next += SECTORS_A_READ) {
    const bytes = await sectors.read(next, Math.min(SECTORS_A_READ, last + 1 - next));
    const frames: Frame[] = [];
    for (let at = 0; at < bytes.length; at += SECTOR_BYTES) {
      const packets = audioPackets(bytes.subarray(at, at + SECTOR_BYTES), area.dst);
      if (!packets) frames.push(...close(true));
      for (const { bytes: part, starts } of packets ?? []) {
        if (starts) frames.push(...close(false));
        if (starts) open = { ...starts, parts: [] };
        if (open && open.parts.push(part) > MOST_PACKETS_A_FRAME) open = undefined;
      }
    }
    yield* frames;
  }
  yield* close(true);
}

/** The times near a sector that the frame before each bears out, so that one wrong time code cannot mislead. */
async function timesNear(sectors: Sectors, area: Area, first: number): Promise<number[]> {
  const times: number[] = [];
  for await (const { time } of framesIn(sectors, area, first, Math.min(first + SECTORS_A_LOOK - 1, area.lastSector)))
    times.push(time);
  return times.filter((time, index) => times[index - 1] === time - 1);
}

/** When the last whole frame of a cut-off image ends. */
export async function endOfAudio(sectors: Sectors, area: Area): Promise<number> {
  for (let looks = 1; looks <= SECTORS_A_READ; looks++) {
    const first = Math.max(area.firstSector, sectors.count - looks * SECTORS_A_LOOK);
    const last = (await timesNear(sectors, area, first)).at(-1);
    if (last !== undefined) return last + 1;
  }
  return 0;
}

/** Looks at a few places for frames whose times follow each other. */
export async function holdsAudio(sectors: Sectors, area: Area): Promise<boolean> {
  const length = Math.min(area.lastSector + 1, sectors.count) - area.firstSector;
  if (area.tracks[area.tracks.length - 1].end < 2) return true;
  for (let look = 0; look < PLACES_TO_LOOK; look++)
    if ((await timesNear(sectors, area, area.firstSector + Math.floor((length * look) / PLACES_TO_LOOK))).length > 0)
      return true;
  return false;
}

/** Whether the frame with this time would have reached into a last sector that holds something other than audio. */
export async function isLostInLastSector(sectors: Sectors, area: Area, time: number): Promise<boolean> {
  const left = area.tracks[area.tracks.length - 1].end - time;
  if (left > (area.dst ? MOST_FRAMES_A_SECTOR : 1) || area.lastSector >= sectors.count) return false;
  const before = await sectors.read(area.lastSector - 1, 1);
  const times = await timesNear(sectors, area, Math.max(area.firstSector, area.lastSector + 1 - SECTORS_A_LOOK));
  return audioPackets(before, area.dst) !== undefined && times.every((later) => later < time);
}

/** A sector at or before the start of the frame with this time, by bisection. */
async function sectorBefore(sectors: Sectors, area: Area, time: number): Promise<number> {
  let low = area.firstSector;
  for (let high = Math.min(area.lastSector, sectors.count); high - low > SECTORS_A_LOOK;) {
    const middle = Math.floor((low + high) / 2);
    const [found] = await timesNear(sectors, area, middle);
    if (found !== undefined && found <= time) low = middle;
    else high = middle;
  }
  return low;
}

/** The frames from time `start` up to `end`, numbered from 0. */
export function areaFrames(sectors: Sectors, area: Area, start: number, end: number): FrameStore {
  let frames: AsyncGenerator<Frame, undefined> | undefined;
  let lastWanted = 0;
  let later: Frame[] = [];
  return {
    count: end - start,
    async read(index) {
      const time = start + index;
      if (!frames || time < lastWanted || time > lastWanted + NEAR_FRAMES) {
        frames = framesIn(sectors, area, await sectorBefore(sectors, area, time), area.lastSector);
        later = [];
      }
      lastWanted = time;
      later = later.filter((frame) => frame.time >= time);
      // Only two frames in sequence prove that the wanted one has been passed.
      for (;;) {
        const found = later.find((frame) => frame.time === time);
        if (found || (later.length === 2 && later[1].time === later[0].time + 1)) return found;
        const reading: AsyncGenerator<Frame, undefined> = frames;
        frames = undefined;
        const { value } = await reading.next();
        frames = reading;
        if (!value) return undefined;
        if (value.time >= time) later = [...later.slice(-1), value];
      }
    },
  };
}
