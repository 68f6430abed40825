// Each player has its own scale. Here all are stars, from 0.5 to 5.
import type { TagValues } from './values.ts';

/** Picard and old JRiver step evenly, and other players write none of these bytes. */
const EVEN_STEPS = [51, 102, 153, 204];
/** The first byte of each half star, as MusicBee and MediaMonkey write them. */
const HALF_STAR_STARTS = [2, 23, 32, 64, 96, 128, 160, 196, 224, 255];
const WHOLE_STAR_STARTS = [1, 32, 96, 160, 224];
const HALF_STAR_BYTES = [13, 54, 118, 186, 242];
const WRITES_HALF_STARS = /^(musicbee|no@email|mediamonkey)/i;

/** ID3's POPM byte. 0 is unrated. */
export function starsOfPopularity(owner: string, byte: number): number {
  if (byte <= 1) return byte;
  if (EVEN_STEPS.includes(byte)) return byte / 51;
  const reached = (starts: number[]): number => starts.filter((start) => byte >= start).length;
  const inHalves = WRITES_HALF_STARS.test(owner) || HALF_STAR_BYTES.includes(byte);
  return inHalves ? reached(HALF_STAR_STARTS) / 2 : reached(WHOLE_STAR_STARTS);
}

function starsOfText(name: string, text: string): number {
  const number = Number(text.replace(',', '.'));
  if (name === 'FMPS_RATING' || name.startsWith('RATING:')) return number <= 1 ? number * 5 : Number.NaN;
  if (number <= 1 && text.includes('.')) return number * 5;
  if (number <= 5) return number;
  return number <= 100 ? number / 20 : starsOfPopularity('', number <= 255 ? number : 0);
}

export function ratingOf(values: TagValues): number | undefined {
  const owned = [...values.keys()].filter((name) => name.startsWith('RATING:'));
  for (const name of ['FMPS_RATING', 'RATING', 'RATE', 'RATING WMP', 'RATING MM', ...owned])
    for (const text of values.get(name) ?? []) {
      const stars = starsOfText(name, text);
      if (stars > 0) return Math.max(0.5, Math.round(stars * 2) / 2);
    }
  return undefined;
}

export function playCountOf(values: TagValues): number | undefined {
  const counts = ['FMPS_PLAYCOUNT', 'PLAYCOUNT', 'PLAY_COUNT'].flatMap((name) => values.get(name) ?? []).map(Number);
  const most = Math.floor(Math.max(0, ...counts.filter((count) => count < 2 ** 31).slice(0, 99)));
  return most > 0 ? most : undefined;
}
