import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { builtFile, packageRoot } from '../core/paths.ts';

const SOURCE = join(packageRoot, 'core', 'output', 'drain', 'drain.c');
const FREESTANDING = ['-std=gnu11', '-O2', '-Wall', '-Wextra', '-ffreestanding', '-fno-stack-protector', '-shared'];
const MAC = ['-install_name', '@rpath/drain.dylib'];
const WINDOWS = ['-static', '-s', '-Wl,--no-insert-timestamp'];

const run = (program: string, ...args: string[]): Promise<unknown> => promisify(execFile)(program, args);

async function compileForMac(draft: string): Promise<unknown> {
  if (process.platform === 'darwin') {
    // Without the developer tools `cc` is there all the same, and opens a window that offers them.
    await run('xcode-select', '--print-path');
    const both = ['-arch', 'arm64', '-arch', 'x86_64', '-mmacosx-version-min=13.0'];
    return run('cc', ...FREESTANDING, ...MAC, ...both, '-o', draft, SOURCE);
  }
  const halves = ['arm64', 'x86_64'].map((cpu) => [`--target=${cpu}-apple-macos13`, '-o', `${draft}.${cpu}`]);
  const files = halves.map((half) => half[2]);
  const linking = [
    '-nostdlib',
    '-fuse-ld=lld',
    '-Wl,-platform_version,macos,13.0,13.0',
    join(SOURCE, '..', 'libSystem.tbd'),
  ];
  try {
    for (const half of halves) await run('clang', ...FREESTANDING, ...MAC, ...linking, ...half, SOURCE);
    const { stdout } = await promisify(execFile)('clang', ['-print-prog-name=llvm-lipo']);
    return await run(stdout.trim(), '-create', ...files, '-output', draft);
  } finally {
    for (const file of files) rmSync(file, { force: true });
  }
}

function compileForWindows(draft: string): Promise<unknown> {
  return run('x86_64-w64-mingw32-gcc', ...FREESTANDING, ...WINDOWS, '-o', draft, SOURCE);
}

/** Builds a file of dist/ if it is older than its sources. False, with no stale file left, if it could not be built. */
export async function buildIfPossible(
  name: string,
  sources: string[],
  compile: (draft: string) => Promise<unknown>,
): Promise<boolean> {
  const target = builtFile(name);
  if (existsSync(target) && sources.every((file) => statSync(file).mtimeMs < statSync(target).mtimeMs)) return true;
  mkdirSync(builtFile(), { recursive: true });
  const draft = builtFile(`${process.pid}.${name}`);
  try {
    await compile(draft);
    renameSync(draft, target);
    return true;
  } catch (error) {
    const { stderr = '' } = error as { stderr?: string };
    // A missing compiler is no news. One that finds fault with our source is.
    if (sources.some((file) => stderr.includes(file))) console.error(`${name} was not built:\n${stderr}`);
    for (const file of [draft, target]) rmSync(file, { force: true });
    return false;
  }
}

/** Builds the native callback for each system that there is a compiler for. Without it, blocking writes are used. */
export async function buildDrain(): Promise<{ mac: boolean; windows: boolean }> {
  return {
    mac: await buildIfPossible('drain.dylib', [SOURCE], compileForMac),
    windows: await buildIfPossible('drain.dll', [SOURCE], compileForWindows),
  };
}
