/** electron-builder assembles each system's app folder, around a STAND-IN for Electron's own files. */
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { packageApp } from '../../build/package.ts';
import { TARGETS } from '../../build/packaging/targets.ts';
import { builtFile } from '../../core/paths.ts';
import { electronSkeleton, fusesOn } from '../support/electron-skeleton.ts';
import { assertPlaysExactly, assertServesApp } from '../support/installed-checks.ts';
import { scratchFolder } from '../support/scratch.ts';

const skip = process.platform === 'linux' && process.arch === 'x64' ? false : 'cross-builds are checked on Linux x64';

const LAYOUTS = {
  'mac-arm64': {
    resources: 'mac-arm64/Onebit.app/Contents/Resources',
    binary: 'mac-arm64/Onebit.app/Contents/Frameworks/Electron Framework.framework/Electron Framework',
  },
  'win-x64': { resources: 'win-unpacked/resources', binary: 'win-unpacked/Onebit.exe' },
  'linux-x64': { resources: 'linux-unpacked/resources', binary: 'linux-unpacked/onebit-app' },
};

const CPUS = { 0x3e: 'x64', 0x8664: 'x64', 0x1000007: 'x64', 0x100000c: 'arm64' };

/** What a file's own header says that it runs on. Empty if it is not native code. */
function systemsOf(bytes) {
  const magic = bytes.toString('hex', 0, 4);
  if (magic === '7f454c46') return [`linux ${CPUS[bytes.readUInt16LE(18)]}`];
  if (magic === 'cffaedfe') return [`darwin ${CPUS[bytes.readUInt32LE(4)]}`];
  if (magic.startsWith('4d5a')) return [`win32 ${CPUS[bytes.readUInt16LE(bytes.readUInt32LE(0x3c) + 4)]}`];
  const slices = magic === 'cafebabe' ? bytes.readUInt32BE(4) : 0;
  return Array.from({ length: slices }, (_, i) => `darwin ${CPUS[bytes.readUInt32BE(8 + 20 * i)]}`);
}

function nativeFiles(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .flatMap((entry) => (entry.isFile() ? [join(entry.parentPath, entry.name)] : []))
    .map((path) => ({ path, systems: systemsOf(readFileSync(path)) }))
    .filter(({ systems }) => systems.length > 0);
}

for (const name of Object.keys(LAYOUTS)) {
  const target = TARGETS[name];
  test(`the app for ${name} holds its own native code, unpacked, and no other`, { skip }, async () => {
    const output = scratchFolder();
    const lacks = await packageApp(target, { output, folderOnly: true, electronDist: electronSkeleton(target.os) });
    const resources = join(output, LAYOUTS[name].resources);
    const unpacked = join(resources, 'app.asar.unpacked');

    const native = nativeFiles(unpacked);
    const holds = (pattern) => native.some(({ path }) => pattern.test(path));
    for (const { path, systems } of native) assert.ok(systems.includes(`${target.os} ${target.cpu}`), path);
    for (const part of [/koffi.*\.node$/, /sharp.*\.node$/, /libvips-cpp/, /watcher\.node$/, /sqlite.*\.node$/])
      assert.ok(holds(part), `${part} is missing`);
    assert.ok(holds(/dist\/portaudio\//));
    assert.equal(holds(/naudiodon\.node$/), target.os === 'linux');
    assert.doesNotMatch(lacks.join(), /System output/);
    if (target.os === 'darwin') assert.ok(holds(/drain\.dylib$/), lacks.join());
    assert.equal(holds(/asio-host\.exe$/), target.os === 'win32' && existsSync(builtFile('asio-host.exe')));
    for (const unwanted of ['node', 'segfault-handler', 'electron'])
      assert.ok(!existsSync(join(unpacked, 'node_modules', unwanted)), unwanted);

    const built = readdirSync(builtFile(), { encoding: 'utf8', recursive: true });
    for (const file of built.filter((path) => /\.(worker\.js|wasm|cjs)$/.test(basename(path))))
      assert.ok(existsSync(join(unpacked, 'dist', file)), file);
    assert.deepEqual(fusesOn(join(output, LAYOUTS[name].binary)), ['runAsNode', 'asarIntegrity', 'onlyAsar']);
    const notices = readFileSync(join(resources, 'THIRD-PARTY-NOTICES.txt'), 'utf8');
    for (const word of ['react-dom', 'Open Font License', 'PortAudio', 'libvips', 'koffi', 'zod', 'commander'])
      assert.ok(notices.includes(word), word);

    for (const part of target.os === 'darwin'
      ? [/>dsf</, /NSRemovableVolumesUsage/, /NSNetworkVolumesUsage/, /LSMinimumSystemVersion\S+\s+<string>13/]
      : [])
      assert.match(readFileSync(join(resources, '../Info.plist'), 'utf8'), part);
    if (target.os !== 'linux') return;
    const command = [process.execPath, join(unpacked, 'bin', 'onebit.js')];
    await assertPlaysExactly(command);
    await assertServesApp(command);
  });
}
