import { dataFolder } from '../paths.ts';
import type { Outputs } from '../playback/outputs.ts';
import { printError } from './print.ts';

/** The outputs as they are now, for a command that does not run the whole app. */
export async function openOutputs(): Promise<Outputs> {
  const { Outputs } = await import('../playback/outputs.ts');
  const outputs = new Outputs(dataFolder(), (message) => {
    printError(message);
    process.exitCode = 1;
  });
  await outputs.refresh();
  return outputs;
}
