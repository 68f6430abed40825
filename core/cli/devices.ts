import type { Command } from 'commander';
import { describeLevel } from '../output/device-volume.ts';
import type { Output } from '../playback/types.ts';
import { openOutputs } from './open-outputs.ts';
import { printError, printJson, printLine } from './print.ts';

export function describeDsd({ dsd, profile }: Output): string {
  const modes = Object.entries(profile.confirmed).filter(([, multiple]) => multiple > 0);
  if (dsd === null) return 'not confirmed, so it gets PCM';
  return (
    modes.map(([mode, multiple]) => (multiple < 1024 ? `${mode} up to DSD${multiple}` : mode)).join(', ') ||
    'converted to PCM'
  );
}

/** The probed depths against the probed rates, a line for each. */
export function capabilityGrid({ rates, bits, bitsByRate }: Output): string[] {
  const row = (label: string, cell: (rate: number) => string): string =>
    label.padEnd(8) + rates.map((rate) => cell(rate).padStart(7)).join('');
  return [
    row('kHz', (rate) => String(rate / 1000)),
    ...bits.map((depth) => row(`${depth}-bit`, (rate) => (bitsByRate[rate]?.includes(depth) ? 'yes' : '-'))),
  ];
}

function printOutput(output: Output): void {
  const notes = [output.link !== 'direct' && output.link, output.busy && 'in use', output.current && 'current'].filter(
    Boolean,
  );
  printLine(notes.length > 0 ? `${output.name} (${notes.join(', ')})` : output.name);
  printLine(`  rates     ${output.rates.map((rate) => rate / 1000).join(' ')} kHz`);
  printLine(`  bits      ${output.bits.join(' ')}`);
  printLine(`  channels  ${output.channels.join(' ')}`);
  const { ownVolume } = output;
  if (ownVolume) printLine(`  volume    ${describeLevel(ownVolume)}${ownVolume.muted ? ', muted' : ''}`);
  printLine(`  DSD       ${describeDsd(output)}`);
}

const list = async (): Promise<Output[]> => (await openOutputs()).list();

async function listWithNetwork(): Promise<Output[]> {
  const { awaitNetworkOutputs, setNetworkOutputs } = await import('../output/network/index.ts');
  await setNetworkOutputs(true, printError);
  await awaitNetworkOutputs();
  return list().finally(() => setNetworkOutputs(false));
}

export function registerDevices(program: Command): void {
  program
    .command('devices')
    .description('list the outputs, and what each was found to take')
    .option('--json', 'print JSON')
    .option('--network', 'also look for network streamers, which takes a few seconds')
    .action(async ({ json, network }: { json?: boolean; network?: boolean }) => {
      const outputs = (await (network ? listWithNetwork() : list())).filter(({ connected }) => connected);
      if (!json) return outputs.forEach(printOutput);
      printJson(
        outputs.map(({ name, rates, bits, channels, dsd, id, link, nativeDsdRates, busy, current, ownVolume }) => ({
          name,
          rates,
          bits,
          channels,
          dsd,
          id,
          link,
          nativeDsdRates,
          busy,
          current,
          ownVolume,
        })),
      );
    });
}
