import type { Command } from 'commander';
import { registerPlay } from './play.ts';
import { registerInfo } from './info.ts';
import { registerDevices } from './devices.ts';
import { registerSetup } from './setup.ts';
import { registerCtl } from './ctl.ts';
import { registerVerify } from './verify.ts';
import { registerDoctor } from './doctor.ts';
import { registerConvert } from './convert.ts';
import { registerServe } from './serve.ts';
import { registerScan } from './scan.ts';
import { registerSearch } from './search.ts';
import { registerPlaylist } from './playlist.ts';
import { registerImport } from './import.ts';
import { registerAnalyse } from './analyse.ts';
import { registerBackup, registerRestore } from './backup.ts';

/** Each command's file declares its options, and loads what it needs only when it runs, so that start-up is quick. */
export const COMMANDS: ((program: Command) => void)[] = [
  registerPlay,
  registerInfo,
  registerDevices,
  registerSetup,
  registerCtl,
  registerVerify,
  registerDoctor,
  registerConvert,
  registerScan,
  registerSearch,
  registerPlaylist,
  registerImport,
  registerAnalyse,
  registerBackup,
  registerRestore,
  registerServe,
];
