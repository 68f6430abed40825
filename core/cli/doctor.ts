import type { Command } from 'commander';
import { dataFolder } from '../paths.ts';
import { openOutputs } from './open-outputs.ts';
import { printLine } from './print.ts';

export function registerDoctor(program: Command): void {
  program
    .command('doctor')
    .description('print all that a bug report needs')
    .action(async () => {
      const { doctorReport } = await import('../app/doctor.ts');
      (await doctorReport(dataFolder(), await openOutputs())).split('\n').forEach(printLine);
    });
}
