// General detectors need a paragraph. A tag has a few words, so each code page is scored on how well it spells them.
import { alphabetBits, ALPHABETS } from './alphabets.ts';
import { DOUBLE_BYTE_PAGES, ideographBits } from './ideographs.ts';

const MOST_SAMPLE_BYTES = 4096;

/** Each distinct field once, between line feeds: a name that repeats on every track is no more evidence than one. */
function sampleOf(fields: Uint8Array[]): Uint8Array {
  const distinct = new Set<string>();
  let length = 0;
  for (const field of fields) {
    const text = String.fromCharCode(...field.subarray(0, MOST_SAMPLE_BYTES));
    if (!distinct.has(text)) length += text.length;
    distinct.add(text);
    if (length >= MOST_SAMPLE_BYTES) break;
  }
  return Buffer.from(`\n${[...distinct].join('\n')}\n`, 'latin1');
}

/** The code page in which the fields are least surprising. Windows-1252, and so Latin-1, wins a tie. */
export function guessCodePage(fields: Uint8Array[]): string {
  const sample = sampleOf(fields);
  let best = { codePage: '', bits: Infinity };
  const consider = (codePage: string, bits: number): void => {
    if (bits < best.bits) best = { codePage, bits };
  };
  for (const [codePage, rarity, languages] of ALPHABETS)
    for (const letters of languages) consider(codePage, rarity + alphabetBits(sample, codePage, letters));
  for (const page of DOUBLE_BYTE_PAGES) consider(page.codePage, page.rarity + ideographBits(sample, page));
  return best.codePage;
}
