import { readFile } from 'node:fs/promises';
import { arch, cpus, homedir, release, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { describeBackends } from '../output/hardware.ts';
import { hasSystemOutput } from '../output/system/index.ts';
import { VERSION } from '../version.ts';
import type { Outputs } from '../playback/outputs.ts';
import { SettingsStore } from '../playback/settings.ts';
import type { Output } from '../playback/types.ts';

const LOG_LINES = 40;

function describeOutput(output: Output): string[] {
  const flags = [
    output.backend,
    output.link,
    output.current && 'chosen',
    output.busy && 'busy',
    !output.connected && 'not connected',
  ];
  return [
    `${output.name} (${flags.filter(Boolean).join(', ')})`,
    `  id: ${output.id}`,
    `  rates: ${output.rates.join(' ')}`,
    `  bits: ${output.bits.join(' ')}; channels: ${output.channels.join(' ')}; native DSD: ${output.nativeDsdRates.join(' ') || 'none'}`,
    `  profile${output.setUp ? '' : ' (not set up)'}: ${JSON.stringify(output.profile)}`,
  ];
}

/** What an install with no compiler lacks on Linux. The other systems' back ends speak for themselves. */
function missingParts(): string[] {
  if (hasSystemOutput()) return [];
  return [
    '"System output", whose addon is compiled when Onebit is installed. Devices that are opened directly still play.',
    'To get it, install a C++ compiler, make and Python, and then install Onebit again. On Debian or Ubuntu:',
    '  sudo apt install g++ make python3 libasound2-dev',
  ];
}

/** All that a bug report needs. It holds no token, and the home folder's name is left out. */
export async function doctorReport(dataFolder: string, outputs: Outputs): Promise<string> {
  const { node, electron } = process.versions;
  const faults: string[] = [];
  const settings = new SettingsStore(dataFolder, (message) => faults.push(message)).get();
  const log = await readFile(join(dataFolder, 'logs', 'onebit.log'), 'utf8').catch(() => 'There is no log.');
  const missing = missingParts();
  const sections: Record<string, string[]> = {
    System: [
      `Onebit ${VERSION}, Node ${node}${electron ? `, Electron ${electron}` : ''}`,
      `${type()} ${release()} ${arch()}`,
      `${cpus().length} x ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`,
      `Data folder: ${dataFolder}`,
      `Settings: ${JSON.stringify(settings)}`,
      ...faults,
    ],
    'Back ends': Object.entries(await describeBackends()).map(([name, state]) => `${name}: ${state}`),
    ...(missing.length > 0 && { Missing: missing }),
    Outputs: (await outputs.refresh()).flatMap(describeOutput),
    Log: log.trimEnd().split('\n').slice(-LOG_LINES),
  };
  const text = Object.entries(sections).map(([title, lines]) =>
    [title, ...lines.map((line) => `  ${line}`)].join('\n'),
  );
  return homedir().length > 1 ? text.join('\n\n').replaceAll(homedir(), '~') : text.join('\n\n');
}
