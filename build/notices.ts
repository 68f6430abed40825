import { globSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const NOTICES_FILE = 'THIRD-PARTY-NOTICES.txt';

export const NOTICES_HEADING =
  'Onebit contains the software below. What is under the LGPL is unmodified and lies in files of its own, which you\n' +
  'may replace. The LGPL is at https://www.gnu.org/licenses/, and each source is at the address given.\n';

/** Libraries that a package carries in compiled form, and that its own licence file leaves out. */
const CARRIED: [RegExp, (folder: string) => string][] = [
  [/^naudiodon/, (folder) => /\/\*[^]*?\*\//.exec(read(folder, 'portaudio/include/portaudio.h'))?.[0] ?? ''],
  [/^@img\/sharp-(libvips|wasm32|win32)/, (folder) => read(folder, 'README.md')],
  [
    /^pdfjs-dist$/,
    (cwd) =>
      globSync('{cmaps,standard_fonts,wasm}/LICENSE*', { cwd })
        .sort()
        .map((file) => read(cwd, file))
        .join('\n\n'),
  ],
  [/^mpg123-decoder$/, () => 'Contains mpg123 (LGPL-2.1), https://www.mpg123.de/'],
  [
    /vorbis$/,
    () => 'Contains libvorbis and libogg (BSD-3-Clause), copyright the Xiph.Org Foundation, https://xiph.org/',
  ],
  [/^opus-decoder$/, () => 'Contains libopus (BSD-3-Clause), copyright Xiph.Org and others, https://opus-codec.org/'],
  [/^better-sqlite3$/, () => 'Contains SQLite, which is in the public domain.'],
];

interface Manifest {
  name: string;
  version: string;
  license?: string;
  homepage?: string;
  repository?: string | { url: string };
  author?: string | { name: string };
}

function read(folder: string, file: string): string {
  return readFileSync(join(folder, file), 'utf8').trim();
}

function noticeOf(folder: string): string {
  const manifest = JSON.parse(read(folder, 'package.json')) as Manifest;
  const { name, version, license = 'see below', author, homepage, repository } = manifest;
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => read(folder, entry.name));
  if (texts.length === 0 && author) texts.push(`By ${typeof author === 'string' ? author : author.name}`);
  const carried = CARRIED.flatMap(([pattern, textOf]) => (pattern.test(name) ? [textOf(folder)] : []));
  const source = (typeof repository === 'string' ? repository : repository?.url) ?? homepage;
  const heading = [`${name} ${version} (${license})`, source].filter(Boolean).join(', ');
  return `\n${'='.repeat(100)}\n${[heading, ...texts, ...carried].join('\n\n')}\n`;
}

/** The licence of each package, once. */
export function packageNotices(folders: string[]): string {
  const notices = [...new Set(folders)].map(noticeOf);
  return [...new Set(notices)].sort().join('');
}
