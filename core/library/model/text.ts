/** How names are compared, sorted and searched. Keys made here are stored, so a change needs a migration. */

const NOT_ASCII = /[\u0080-\uffff]/;
/** Accents, Hebrew and Arabic vowel points, and invisible joiners. The voicing marks of kana change the word, and stay. */
const IGNORED = /[\u0300-\u036f\u0591-\u05bd\u064b-\u065f]|\p{Cf}/gu;
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ħ: 'h',
  ı: 'i',
  ς: 'σ',
  ʼ: "'",
};
const SPECIAL_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g');
const WORD = /[\p{L}\p{N}\p{M}]+/gu;
const SIGN = /[^\p{L}\p{N}\s]/gu;
const PUNCTUATED_WORD = /[\p{L}\p{N}]+(?:[^\p{L}\p{N}\p{M}\s][\p{L}\p{N}]+)+/gu;
const INNER_PUNCTUATION = /[^\s\p{L}\p{N}][\p{L}\p{N}]/u;
/** Scripts written without spaces, in which a search may start at any character. */
const UNSPACED = /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}]/gu;
const LEADING_ARTICLE = /^['"“‘([¡¿.…]*(?:(?:the|an?|l[ae]s?|los|el|il|der|die|das) |l['’])?(?=.)/;
/** "BWV1007" and "5th". */
const LETTERS_AND_DIGITS = /[a-z]\d|\d[a-z]/;
const NAME_SEPARATOR = /\s*[;\0]\s*|\s+\/\s+|\s+(?:feat\.?|ft\.|featuring)\s+/i;

/** The tracks of an album repeat the same few names. */
export function remembering<T>(compute: (text: string) => T): (text: string) => T {
  const known = new Map<string, T>();
  return (text) => {
    let result = known.get(text);
    if (result === undefined) {
      if (known.size >= 2000) known.clear();
      known.set(text, (result = compute(text)));
    }
    return result;
  };
}

/** Drops case, accents and width. */
export function fold(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(IGNORED, '')
    .replace(SPECIAL_LETTER, (letter) => PLAIN_LETTERS[letter])
    .normalize('NFC');
}

/** Equal for two spellings of one name. A name that is all punctuation keeps it. */
export const nameKey = remembering((name: string): string => {
  const folded = fold(name);
  return folded.match(WORD)?.join(' ') ?? folded.trim();
});

/** Puts "No. 2" before "No. 10". */
export function naturalKey(text: string): string {
  return fold(text).replace(/0*(\d+)/g, (_, digits: string) => Math.min(digits.length, 9) + digits);
}

/** Also passes over opening punctuation and a leading article. */
export function sortKey(text: string): string {
  return naturalKey(text).replace(LEADING_ARTICLE, '');
}

/** The runs of a word that has both, and none for any other word. */
export function lettersAndDigits(word: string): string[] {
  return LETTERS_AND_DIGITS.test(word) ? word.match(/\d+|\D+/g)! : [];
}

function spaced(word: string): string {
  return NOT_ASCII.test(word) ? word.replace(UNSPACED, ' $& ').replace(/ {2,}/g, ' ').trim() : word;
}

/** The words by which a text can be found, each after a space. "AC/DC" also gives "acdc", and "K525" also "k" and "525". */
export function searchWords(text: string): string {
  const folded = fold(text);
  const words: string[] = folded.match(WORD) ?? [];
  if (INNER_PUNCTUATION.test(folded))
    for (const word of folded.match(PUNCTUATED_WORD) ?? []) words.push(word.match(WORD)!.join(''));
  if (LETTERS_AND_DIGITS.test(folded)) words.push(...words.flatMap(lettersAndDigits));
  return ` ${spaced(words.join(' '))}`;
}

/** A catalogue number is typed with or without its spaces and dashes, and often without its letters. */
export function catalogueWords(number: string | null | undefined): string | undefined {
  return number ? `${number} ${number.replace(/[^\p{L}\p{N};]/gu, '')}` : undefined;
}

/** A word for each sign in a text, by which the index can find a title such as "!!!". No real word starts with §. */
export function signWords(text: string): string[] {
  return [...new Set(text.match(SIGN))].map((sign) => `§${sign.codePointAt(0)}`);
}

/** What was typed, as phrases that must each start a word. They hold only letters, digits, marks and spaces. */
export function searchTerms(typed: string): string[] {
  return [...new Set(fold(typed).match(WORD))].map(spaced);
}

/** Whether `text` is found by what was typed. Pure punctuation is looked for as it is. */
export function matchesSearch(text: string, typed: string): boolean {
  const terms = searchTerms(typed);
  const words = searchWords(text);
  return terms.length > 0 ? terms.every((term) => words.includes(` ${term}`)) : text.includes(typed.trim());
}

/** The names in a tag that holds several. A comma or an ampersand is too often part of one name to divide them. */
export const splitNames = remembering((names: string): string[] => names.split(NAME_SEPARATOR).filter(nameKey));

/** 52 bits, the most that a number holds exactly. Not for secrets. */
export function hashText(text: string): number {
  let low = 0x811c9dc5;
  let high = 0x9e3779b9;
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
    high = Math.imul((high << 5) | (high >>> 27), 0x85ebca6b) ^ low;
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
