import { createInterface } from 'node:readline';
import { OnebitError } from '../errors.ts';
import { dataFolder } from '../paths.ts';
import type { Outputs } from '../playback/outputs.ts';
import { DeviceSetup } from '../playback/setup/device-setup.ts';
import type { SetupStep } from '../playback/types.ts';
import { capabilityGrid } from './devices.ts';
import { printError, printLine, printNote } from './print.ts';

/** A count is answered with itself, and anything else with its place in the list. */
function keysFor({ kind, choices }: SetupStep): string[] {
  return choices.map(({ id }, index) => (id === 'again' ? 'r' : kind === 'lock' ? id : String(index + 1)));
}

async function ask(step: SetupStep, lines: AsyncIterator<string>, prompt: () => void): Promise<string> {
  const keys = keysFor(step);
  ['', step.title, step.text, ...step.choices.map(({ label }, index) => `  ${keys[index]}) ${label}`)].forEach(
    printNote,
  );
  for (;;) {
    prompt();
    const { done, value } = await lines.next();
    if (done) throw new OnebitError('cancelled', 'The setup was cancelled, and nothing was stored');
    const index = keys.length === 1 ? 0 : keys.indexOf(value.trim().toLowerCase());
    if (index >= 0) return step.choices[index].id;
    printNote(`Type one of: ${keys.join(' ')}`);
  }
}

export async function guidedSetup(outputs: Outputs, id: string): Promise<void> {
  const deviceSetup = new DeviceSetup(dataFolder(), outputs).on('notice', ({ message }) => printError(message));
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const lines = terminal[Symbol.asyncIterator]();
  terminal.on('SIGINT', () => terminal.close());
  try {
    let step = await deviceSetup.startSetup(id);
    [`${outputs.find(id).name} takes:`, ...capabilityGrid(outputs.find(id))].forEach(printNote);
    while (step.kind !== 'done') step = await deviceSetup.answerSetup(await ask(step, lines, () => terminal.prompt()));
    printLine(`${step.title}. ${step.text}`);
  } finally {
    terminal.close();
    await deviceSetup.cancelSetup();
  }
}
