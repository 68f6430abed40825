import { awaitNetworkOutputs, setNetworkOutputs } from '../output/network/index.ts';
import type { Outputs } from '../playback/outputs.ts';
import { printError } from './print.ts';

function isConnected(outputs: Outputs, name: string | undefined): boolean {
  try {
    return (name === undefined ? outputs.current() : outputs.find(name)).connected;
  } catch {
    return false;
  }
}

/** Switches network outputs on, and waits up to 15 s for the one named, or else for the current output. */
export async function awaitNetworkOutput(outputs: Outputs, name: string | undefined): Promise<void> {
  await setNetworkOutputs(true, printError);
  await awaitNetworkOutputs(async () => {
    await outputs.refresh();
    return isConnected(outputs, name);
  });
}

/** Runs a command that may have switched network outputs on, and switches them off so that the process can end. */
export function endingNetwork<T>(command: Promise<T>): Promise<T> {
  return command.finally(() => setNetworkOutputs(false));
}
