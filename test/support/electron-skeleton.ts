/** A STAND-IN for Electron's download: the files that electron-builder renames and edits, none of which can run. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../core/paths.ts';
import { scratchFolder } from './scratch.ts';

const FUSE_MARK = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX';
const FUSES = ['runAsNode', 'cookies', 'nodeOptions', 'inspect', 'asarIntegrity', 'onlyAsar', 'snapshot', 'fileExtras'];
const FUSE_WIRE = Buffer.from(`${FUSE_MARK}\x01\x0810110001`, 'latin1');
const PLIST = '<?xml version="1.0"?><plist version="1.0"><dict></dict></plist>';

function filesFor(os) {
  if (os === 'linux') return { electron: FUSE_WIRE, 'locales/en-US.pak': '' };
  if (os === 'win32') {
    // Its resources are rewritten, so it must be a real, unsigned executable with a version. Any will do.
    const binary = readFileSync(join(packageRoot, 'node_modules/electron-winstaller/vendor/7z-x64.exe'));
    return { 'electron.exe': Buffer.concat([binary, FUSE_WIRE]), 'locales/en-US.pak': '' };
  }
  const contents = {
    'Info.plist': PLIST,
    'MacOS/Electron': '',
    'Resources/en.lproj/empty': '',
    'Frameworks/Electron Framework.framework/Electron Framework': FUSE_WIRE,
    'Frameworks/Electron Framework.framework/Versions/A/Resources/en.lproj/empty': '',
    'Frameworks/Electron Helper.app/Contents/Info.plist': PLIST,
    'Frameworks/Electron Helper.app/Contents/MacOS/Electron Helper': '',
  };
  return Object.fromEntries(Object.entries(contents).map(([path, bytes]) => [`Electron.app/Contents/${path}`, bytes]));
}

export function electronSkeleton(os) {
  const folder = scratchFolder();
  for (const [path, bytes] of Object.entries(filesFor(os))) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  return folder;
}

/** The names of the fuses that are on in a binary. */
export function fusesOn(path) {
  const bytes = readFileSync(path);
  const wire = bytes.indexOf(FUSE_MARK) + FUSE_MARK.length + 2;
  return FUSES.filter((_, i) => bytes.toString('latin1', wire + i, wire + i + 1) === '1');
}
