import { Command } from 'commander';
import { OnebitError } from '../errors.ts';
import { VERSION } from '../version.ts';
import { printError } from './print.ts';

/** Runs the one of `commands` that the process's arguments name. */
export async function runCommands(commands: ((program: Command) => void)[]): Promise<void> {
  const program = new Command('onebit').description('Plays DSD recordings to a DAC, bit for bit.').version(VERSION);
  for (const register of commands) register(program);

  // A reader that has seen enough, such as `head`, is no failure.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof OnebitError) printError(error.message);
    else console.error(error);
    process.exitCode = 1;
  }
}
