// Onebit on node.exe under Wine, with the real PortAudio DLL and our own native parts, and a stand-in ASIO driver.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildAsioHost } from '../../build/asio-host.ts';
import { build } from '../../build/build.ts';
import { buildDrain } from '../../build/drain.ts';
import { builtFile } from '../../core/paths.ts';
import { writeFixture } from './music.ts';
import { randomBytes } from './random.ts';
import { scratchFolder } from './scratch.ts';
import { createTestDac } from './test-dac.ts';
import { startWine, windowsPath } from './wine.ts';

export const STAND_INS = join(import.meta.dirname, 'stand-ins');
export const DOP = { mode: 'dop', rate: 176400, channels: 2, bits: 24 };
export const NATIVE = { mode: 'native', rate: 2822400, channels: 2, bits: 1 };

const DRIVERS = {
  'Stand-in': '{6F6E6562-6974-4153-494F-7374616E6469}',
  'Another stand-in': '{00000002-6974-4153-494F-7374616E6469}',
};

/** Random DSD with no idle byte in it, so that silence can be told from music. */
export const music = (length, seed = 1) =>
  Buffer.from(randomBytes(length, seed).map((byte) => (byte === 0x69 ? 0x68 : byte)));

export const saved = (bytes, extension = 'raw') => windowsPath(writeFixture(`file.${extension}`, bytes));

export function dopWords(dsd) {
  const words = Buffer.alloc(dsd.length * 2);
  for (let word = 0; word < dsd.length / 2; word++) {
    const at = 2 * word - (word % 2);
    words.set([0, dsd[at + 2], dsd[at], word & 2 ? 0xfa : 0x05], 4 * word);
  }
  return words;
}

export function compileDll(name) {
  const dll = join(scratchFolder(), `${name}.dll`);
  const flags = ['-O2', '-shared', '-static', '-Wl,--export-all-symbols'];
  execFileSync('x86_64-w64-mingw32-gcc', [...flags, '-o', dll, join(STAND_INS, `${name}.c`)]);
  return windowsPath(dll);
}

/** Wine offers ALSA's default as its one output. */
export function dacAsDefault(name) {
  const dac = createTestDac();
  writeFileSync(dac.env.ALSA_CONFIG_PATH, `pcm.!default ${name}\n`, { flag: 'a' });
  const folder = join(dac.folder, name);
  return {
    env: dac.env,
    /** Wine itself keeps just 30 ms in the device, so a busy machine can split a take. It loses no frame in that. */
    played(rate) {
      const takes = dac.takes(name).filter((take) => take.rate === rate);
      return { ...takes[0], bytes: Buffer.concat(takes.map(({ bytes }) => bytes)) };
    },
    /** The take that is under way. */
    recording() {
      const latest = (existsSync(folder) ? readdirSync(folder) : []).sort().findLast((file) => file.endsWith('.raw'));
      return latest ? readFileSync(join(folder, latest)) : Buffer.alloc(0);
    },
  };
}

export function standInDriver(settings = {}) {
  const records = scratchFolder();
  const read = (name) => (existsSync(join(records, name)) ? readFileSync(join(records, name)) : Buffer.alloc(0));
  return {
    env: { STAND_IN_FOLDER: windowsPath(records), ...settings },
    played: () => read('played.raw'),
    calls: () => read('calls.txt').toString().trim().split('\n'),
    leaveInDsd: () => writeFileSync(join(records, 'dsd'), '1'),
  };
}

function registration(dll) {
  const lines = Object.entries(DRIVERS).flatMap(([name, classId]) => [
    `[HKEY_LOCAL_MACHINE\\SOFTWARE\\ASIO\\${name}]`,
    `"CLSID"="${classId}"`,
    `[HKEY_LOCAL_MACHINE\\SOFTWARE\\Classes\\CLSID\\${classId}\\InprocServer32]`,
    `@=${JSON.stringify(dll)}`,
    '"ThreadingModel"="Apartment"',
  ]);
  return saved(['REGEDIT4', ...lines, ''].join('\r\n'), 'reg');
}

/** Call `stop` at the end. */
export async function startWindows() {
  await build({ parts: ['core'] });
  assert.ok((await buildAsioHost()) && (await buildDrain()).windows, 'MinGW is installed');
  const wine = await startWine();
  assert.equal((await wine.run(['reg', 'import', registration(compileDll('asio-driver'))])).code, 0);

  const startClient = (jobs, env = {}) =>
    wine.runNode([join(STAND_INS, 'windows-client.ts'), saved(JSON.stringify(jobs))], {
      ...standInDriver().env,
      ...env,
    });

  async function runClient(jobs, env = {}) {
    const { code, stdout, stderr } = await startClient(jobs, env);
    assert.equal(code, 0, stderr);
    return JSON.parse(stdout);
  }

  let listed;
  return {
    ...wine,
    startClient,
    runClient,
    /** It is the same whichever test DAC is the default. */
    async wasapiName(env) {
      const { devices } = await (listed ??= runClient([], env));
      return devices.find(({ backend }) => backend === 'wasapi').name;
    },
    onebit(args, env) {
      const settings = { ONEBIT_HOME: windowsPath(scratchFolder()), ONEBIT_BUFFER_MS: '2000', ...standInDriver().env };
      return wine.runNode([builtFile('cli.js'), ...args], { ...settings, ...env });
    },
  };
}
