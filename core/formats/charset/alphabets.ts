// How surprising some bytes are, in bits, as words of a language in a code page of one byte a letter.
import { decodeAs } from './decode-as.ts';

const WESTERN = ['éèàêçôîâùûëïœ', 'üäöß', 'óáíéñúü', 'ãçáéíóõêúâôà', 'àèòìùé', 'äöåé', 'øåæé', 'àèéóòíçúï'];
const RUSSIAN = 'оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфёъ';

/** Each code page, the surprise of meeting it at all, and its languages: their letters beyond ASCII, commonest first. */
export const ALPHABETS: [codePage: string, rarity: number, languages: string[]][] = [
  ['windows-1252', 0, WESTERN],
  ['windows-1252', 3, ['áíðóúæöþéý']],
  ['windows-1251', 4, [RUSSIAN, 'оанівиретсклудмпязьбгчйхцжюшїєщфґ', 'аеоинтрсвлкдпмзуъјяцбгчшжфхйщљњћюђџ']],
  ['windows-1250', 4.5, ['łęążóśćńź', 'íáéěýřžčšůúňťď', 'áéöóőíüúű', 'čšžćđ', 'ăţşîâ', 'áíýčžúšéľťôňóäď']],
  ['windows-1254', 5.5, ['ıüşçğöİâî']],
  ['windows-1257', 6, ['šėųžįąūčę', 'āēīšūņļžķģč', 'äõüöšž']],
  ['windows-1253', 7, ['αοτινεσρκπμςλυηάίόέγδήωχύθφώβξζψϊΐϋ']],
  ['windows-1255', 8, ['יוהלארתבמנשדעםקכחפסגןטצזךףץ']],
  ['windows-1256', 8, ['اليمونرتبةدعسهفكقأحجشطصىخإزضذثغئءآظؤپگکچژ']],
  ['windows-1258', 10, ['\u0323\u0301\u0309\u0300ôêưâđàáơă\u0303íóùúéè']],
  ['cp866', 10, [RUSSIAN]],
  ['koi8-r', 10, [RUSSIAN]],
  ['macintosh', 12, WESTERN],
  ['cp850', 12, WESTERN],
];

export const ASCII_LETTER_BITS = 4.5;
export const ASCII_OTHER_BITS = 3;
export const IMPOSSIBLE_BITS = 40;

const STARTS_FIELD = [...Buffer.from('\n"')];

interface Character {
  bits: number;
  script?: 'latin' | 'other';
  isUpper?: boolean;
  isLower?: boolean;
  /** For want of a capital of its own. */
  standsInCapitals?: boolean;
  /** Undefined in scripts that do not write their vowels. */
  isVowel?: boolean;
  endsWords?: boolean;
  /** Of the signs, those that may stand between two letters. */
  joinsLetters?: boolean;
}

function signBits(sign: string): number {
  if (/[\p{Cc}\ufffd]/u.test(sign)) return IMPOSSIBLE_BITS;
  if ('’‘“”–—…´\u00a0'.includes(sign)) return 7;
  return '«»„°©®¡¿·•№™ºª×£€½µ،'.includes(sign) ? 10 : 14;
}

function describe(character: string, letters: string): Character {
  const isAscii = character < '\x80';
  if (!/[\p{L}\p{M}]/u.test(character) || 'ºªµƒˆˇ'.includes(character))
    return isAscii
      ? { bits: ASCII_OTHER_BITS, joinsLetters: true }
      : { bits: signBits(character), joinsLetters: '’´–—·…\u00a0'.includes(character) };
  const lower = character.toLowerCase();
  const rank = Math.max(letters.indexOf(character), letters.indexOf(lower));
  const script = /[\p{Script=Latin}\p{M}]/u.test(character) ? 'latin' : 'other';
  const known = script === 'latin' ? 6 + 0.15 * rank : 3.2 + 0.15 * rank;
  const isLower = character === lower && character !== character.toUpperCase();
  const hasCase = isLower || character !== lower;
  return {
    bits: isAscii ? ASCII_LETTER_BITS : rank >= 0 ? known : script === 'latin' && !'ðþýõû'.includes(lower) ? 11.5 : 14,
    script,
    isUpper: character !== lower,
    isLower,
    standsInCapitals: character === 'ß',
    endsWords: 'ìòùςםןךףץ'.includes(character),
    isVowel: hasCase && lower !== 'й' ? /^[aeiouyæøœıаеиоуыэюяієαεηιουω]/.test(lower.normalize('NFD')) : undefined,
  };
}

/** What makes two or three characters in a row unlike part of a word. `at` is beyond ASCII, or its neighbour is. */
function joinBits(before: Character, at: Character, after: Character): number {
  if (!at.script) return !at.joinsLetters && before.script && after.script ? 8 : 0;
  if (!before.script) return at.script === 'other' && !after.script ? 5 : 0;
  let bits = before.script === at.script ? 0 : 10;
  if (before.endsWords) bits += at.script === 'latin' ? 4 : 9;
  if (at.endsWords && at.script === 'other' && !after.script) bits -= 3;
  if (before.isLower && at.isUpper && !before.standsInCapitals) bits += 9;
  if (before.isUpper && at.isUpper) bits += after.isLower && !after.standsInCapitals ? 8 : 0.7;
  if (at.isVowel !== undefined && before.isVowel === at.isVowel)
    bits += after.isVowel !== at.isVowel ? 0.7 : at.script === 'latin' ? 3 : 6;
  else if (at.isVowel !== undefined) bits -= 0.5;
  return bits;
}

const tables = new Map<string, Character[]>();

function tableOf(codePage: string, letters: string): Character[] {
  let table = tables.get(codePage + letters);
  if (!table) {
    table = Array.from({ length: 256 }, (_, byte) => describe(decodeAs(Uint8Array.of(byte), codePage), letters));
    tables.set(codePage + letters, table);
  }
  return table;
}

/** `bytes` start and end with a line feed. */
export function alphabetBits(bytes: Uint8Array, codePage: string, letters: string): number {
  const table = tableOf(codePage, letters);
  let bits = 2 * ASCII_OTHER_BITS;
  for (let i = 1; i < bytes.length - 1; i++) {
    const [before, at] = [table[bytes[i - 1]], table[bytes[i]]];
    bits += at.bits;
    if ((bytes[i - 1] | bytes[i] | bytes[i + 1]) >= 0x80) bits += joinBits(before, at, table[bytes[i + 1]]);
    // Titles and names start with a capital, in the scripts that have them.
    if (at.isLower && bytes[i] >= 0x80 && STARTS_FIELD.includes(bytes[i - 1])) bits += 3;
    // Accented letters seldom come in runs, as the letters of another script would look.
    if (at.script === 'latin' && (bytes[i - 1] & bytes[i]) >= 0x80) bits += bytes[i + 1] >= 0x80 ? 3 : 1;
  }
  return bits;
}
