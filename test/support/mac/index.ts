// A Mac, as near as Linux comes: the PortAudio that is shipped for macOS, over a stand-in HAL and output unit.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import koffi from 'koffi';
import { builtFile, packageRoot } from '../../../core/paths.ts';
import { isProcessAlive } from '../../../core/process-alive.ts';
import { scratchFolder } from '../scratch.ts';

export const needsMacRig = {
  skip: process.platform === 'linux' && process.arch === 'x64' ? false : 'it maps an x86-64 Mach-O file on Linux',
};

export const DAC = 'coreaudio:usb:DAC:152A:8750';
export const INTERFACE = 'coreaudio:usb:Interface:2A39:3FD3';
export const AS_FOUND = '48000 Hz, 16 bits, free';

const X86_64 = 0x01000007;
const [SYMBOL_TABLE, CHAINED_FIXUPS] = [2, 0x80000034];
const EXPORTED = 0x0f;

function intelHalf(fat) {
  let at = 8;
  while (fat.readUInt32BE(at) !== X86_64) at += 20;
  return fat.subarray(fat.readUInt32BE(at + 8)).subarray(0, fat.readUInt32BE(at + 12));
}

function loadCommand(image, kind) {
  let at = 32;
  while (image.readUInt32LE(at) !== kind) at += image.readUInt32LE(at + 4);
  return [8, 12, 16].map((field) => image.readUInt32LE(at + field));
}

function exportsOf(image) {
  const [symbols, length, names] = loadCommand(image, SYMBOL_TABLE);
  return Array.from({ length }, (_, index) => symbols + 16 * index)
    .filter((at) => image[at + 4] === EXPORTED)
    .map((at) => {
      const start = names + image.readUInt32LE(at) + 1;
      return { name: image.toString('latin1', start, image.indexOf(0, start)), address: image.readUInt32LE(at + 8) };
    });
}

/** Maps the x86-64 half of a Mac library that imports nothing, and gives the address of its one function. */
export function mapFreestanding(file) {
  const image = intelHalf(readFileSync(file));
  const libc = koffi.load(null);
  const [READ_WRITE_RUN, PRIVATE_ANONYMOUS] = [7, 0x22];
  const mmap = libc.func('void *mmap(void *, size_t, int, int, int, long)');
  const memory = mmap(null, image.length, READ_WRITE_RUN, PRIVATE_ANONYMOUS, -1, 0);
  libc.func('void *memcpy(void *, const void *, size_t)')(memory, image, image.length);
  return memory + BigInt(exportsOf(image)[0].address);
}

function imageHeader(image, file) {
  const exports = exportsOf(image).filter(({ name }) => /^Pa(MacCore)?_/.test(name));
  const jump = ({ name }) =>
    `__attribute__((visibility("hidden"))) void *to_${name};
    __asm__(".pushsection .text\\n.globl ${name}\\n.type ${name},@function\\n${name}: jmp *to_${name}(%rip)\\n.popsection");`;
  return [
    `#define IMAGE_FILE ${JSON.stringify(file)}`,
    `#define IMAGE_BYTES ${image.length}`,
    `#define FIXUPS_AT ${loadCommand(image, CHAINED_FIXUPS)[0]}`,
    ...exports.map(jump),
    `#define BIND_EXPORTS ${exports.map(({ name, address }) => `to_${name} = image + ${address};`).join(' ')}\n`,
  ].join('\n');
}

/** Gives one library that holds PortAudio and the stand-ins, and drain.c built for this system. */
export function buildMacRig(flags = []) {
  const folder = scratchFolder();
  const [imageFile, library, drain] = ['portaudio.x86_64', 'mac.so', 'drain.so'].map((name) => join(folder, name));
  const image = intelHalf(readFileSync(builtFile('portaudio', 'libportaudio.dylib')));
  writeFileSync(imageFile, image);
  writeFileSync(join(folder, 'image.h'), imageHeader(image, imageFile));
  const sources = ['world', 'hal', 'output-unit', 'system', 'load'].map((name) =>
    join(import.meta.dirname, `${name}.c`),
  );
  const cc = (...args) => execFileSync('cc', ['-O1', '-shared', '-fPIC', '-Wno-multichar', ...flags, ...args]);
  cc(`-I${folder}`, '-o', library, ...sources, '-lpthread', '-ldl', '-lm');
  cc('-o', drain, join(packageRoot, 'core/output/drain/drain.c'));
  return { library, drain };
}

/**
 * A Mac with its devices as they are at first. Settings are numbers. For the first DAC: `unplugged`, `hog 101`,
 * `format 101`, `muted`, `volume ELEMENT`, `no master`, `no decibels`, and its habits `refuses changes`,
 * `ignores changes`, `cuts to 16`, `drifts on open` and `reads back other flags`. For the interface: `left channel` and
 * `labels`. For the system: `default` and `mono`. Once each: `crashes` and `hangs on stop`.
 */
export function createMac({ library, drain }) {
  const folder = scratchFolder();
  const path = (name) => join(folder, name);
  const read = (name) => (existsSync(path(name)) ? readFileSync(path(name)) : Buffer.alloc(0));
  const get = (name, fallback = 0) => Number(read(name).toString() || fallback);
  return {
    folder,
    get,
    /** For `onebit`, run from its sources. */
    env: {
      STAND_IN_MAC: folder,
      STAND_IN_MAC_LIBRARY: library,
      STAND_IN_MAC_DRAIN: drain,
      NODE_OPTIONS: `--import=${import.meta.resolve('./preload.ts')}`,
      ONEBIT_HOME: scratchFolder(),
    },
    set(name, value = 1) {
      writeFileSync(path('draft'), String(value));
      renameSync(path('draft'), path(name));
    },
    calls: () => read('calls.txt').toString().split('\n').filter(Boolean),
    /** Of the first DAC. */
    state() {
      const [format, hog] = [get('format 101', 480000), get('hog 101', -1)];
      const holder = hog > 0 && isProcessAlive(hog) ? 'hogged' : 'free';
      return `${Math.floor(format / 10)} Hz, ${format % 10 ? 32 : 16} bits, ${holder}`;
    },
    take: (number = 1, channels = 2) => ({ bytes: read(`take-${number}.raw`), format: 'S32_LE', channels }),
    /** For the puppet: so long by the clock of the first take too, which loses the time that a busy machine takes from it. */
    stall: (milliseconds, rate) => `${milliseconds} ${(8 * rate * milliseconds) / 1000} ${path('take-1.raw')}`,
    /** Of stereo. */
    framesPlayed: (number = 1) => (statSync(path(`take-${number}.raw`), { throwIfNoEntry: false })?.size ?? 0) / 8,
  };
}
