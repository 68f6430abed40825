import type { Command } from 'commander';
import { OnebitError } from '../errors.ts';
import { dataFolder } from '../paths.ts';
import { openOutputs } from './open-outputs.ts';
import { printJson, printLine } from './print.ts';

async function inputIdFor(name: string): Promise<string> {
  const { listInputs } = await import('../output/loopback.ts');
  const inputs = await listInputs();
  const input = inputs.find((each) => each.id === name || each.name === name);
  if (input) return input.id;
  throw new OnebitError(
    'device-gone',
    `There is no input named "${name}". There are: ${inputs.map((each) => each.name).join(', ') || 'none'}`,
  );
}

export function registerVerify(program: Command): void {
  program
    .command('verify')
    .description('send a known pattern through the whole engine, and say whether it arrives bit for bit')
    .argument('[device]', 'the output to test', 'Virtual DAC')
    .option('--input <name>', 'the input that hears it through a digital loopback')
    .option('--json', 'print JSON')
    .action(async (device: string, { input, json }: { input?: string; json?: boolean }) => {
      const { DeviceSetup } = await import('../playback/setup/device-setup.ts');
      const outputs = await openOutputs();
      const inputId = input === undefined ? undefined : await inputIdFor(input);
      const result = await new DeviceSetup(dataFolder(), outputs).testBitPerfect(outputs.find(device).id, inputId);
      if (json) printJson(result);
      else [result.summary, ...result.faults.map(({ message }) => message)].forEach(printLine);
      if (!result.passed) process.exitCode = 1;
    });
}
