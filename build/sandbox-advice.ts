import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

const SETUID = 0o4000;

/** Ubuntu, from 23.10 on, lets only programs with an AppArmor profile make user namespaces. Older Debian lets none. */
function namespacesAreBarred(settings: string): boolean {
  const is = (name: string, value: string): boolean =>
    existsSync(join(settings, name)) && readFileSync(join(settings, name), 'utf8').trim() === value;
  return is('apparmor_restrict_unprivileged_userns', '1') || is('unprivileged_userns_clone', '0');
}

/** How to let Electron's sandbox start, where that is the likely reason why it did not. */
export function sandboxAdvice(binary: string, kernelSettings = '/proc/sys/kernel'): string | undefined {
  const helper = join(dirname(binary), 'chrome-sandbox');
  const stats = statSync(helper, { throwIfNoEntry: false });
  if (!stats || (stats.uid === 0 && stats.mode & SETUID) || !namespacesAreBarred(kernelSettings)) return undefined;
  const quoted = `'${helper.replaceAll("'", String.raw`'\''`)}'`;
  return [
    "This system restricts the user namespaces that Electron's sandbox needs. To get the window, run this once:",
    `  sudo chown root ${quoted} && sudo chmod 4755 ${quoted}`,
    `or give ${binary} an AppArmor profile that allows "userns", as the deb package does.`,
  ].join('\n');
}
