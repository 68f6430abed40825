/** `npm run package -- [--dir] [TARGET...]` makes installers in release/, by default for this machine. */
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Arch, build as runBuilder, Platform } from 'electron-builder';
import { messageOf } from '../core/errors.ts';
import { packageRoot } from '../core/paths.ts';
import { build } from './build.ts';
import { writeAppIcons } from './packaging/app-icons.ts';
import { configuration } from './packaging/electron-builder.ts';
import { stageApp } from './packaging/stage.ts';
import { isThisMachine, TARGETS, type Target } from './packaging/targets.ts';

interface PackageOptions {
  output: string;
  /** Stops at the app's folder, which may lack what cannot be built here. An installer may not. */
  folderOnly?: boolean;
  /** An unpacked Electron to use instead of downloading one. */
  electronDist?: string;
}

/** Packages what is in dist/. Gives a line for each thing that the app lacks. */
export async function packageApp(
  target: Target,
  { output, folderOnly, electronDist }: PackageOptions,
): Promise<string[]> {
  const stage = realpathSync(mkdtempSync(join(tmpdir(), 'onebit-stage-')));
  try {
    const lacks = stageApp(stage, target);
    if (lacks.length > 0 && !folderOnly) throw new Error(`This installer would lack ${lacks.join('; and ')}.`);
    await writeAppIcons(join(stage, 'resources'));
    await runBuilder({
      projectDir: stage,
      targets: Platform.fromString(target.os).createTarget(folderOnly ? 'dir' : null, Arch[target.cpu]),
      config: { ...configuration(output), electronDist },
      publish: 'never',
    });
    return lacks;
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({ options: { dir: { type: 'boolean' } }, allowPositionals: true });
  const known = Object.keys(TARGETS);
  const names = positionals.length > 0 ? positionals : known.filter((name) => isThisMachine(TARGETS[name]));
  if (names.length === 0 || names.some((name) => !known.includes(name)))
    throw new Error(`The targets are ${known.join(', ')}.`);
  // A secret that is not set reaches a CI job as an empty variable, which electron-builder would try to sign with.
  for (const [name, value] of Object.entries(process.env)) if (value === '') delete process.env[name];

  await build({ release: true });
  for (const name of names) {
    const lacks = await packageApp(TARGETS[name], { output: join(packageRoot, 'release'), folderOnly: values.dir });
    for (const lack of lacks) console.error(`${name} lacks ${lack}.`);
  }
}

if (import.meta.main) {
  await main().catch((error: unknown) => {
    console.error(messageOf(error));
    process.exit(1);
  });
}
