import { isIP, isIPv6 } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';

export const LOOPBACK = '127.0.0.1';
export const EVERY_INTERFACE = '0.0.0.0';

/** Suffixes that home routers and mDNS give a machine, and that nobody can register. */
const HOME_SUFFIXES = ['', '.local', '.lan', '.home', '.home.arpa', '.internal'];

function isLoopback(name: string): boolean {
  return name === 'localhost' || name === '::1' || (isIP(name) === 4 && name.startsWith('127.'));
}

/** False for the addresses of the internet at large, and for names. */
export function isPrivateAddress(address: string): boolean {
  return isIP(address) === 4 && /^(127\.|10\.|192\.168\.|169\.254\.|172\.(1[6-9]|2\d|3[01])\.)/.test(address);
}

/**
 * Whether a server that listens on `host` may be called `name`. A foreign site can point its own name at this
 * machine, and the browser would then count the two as one. It cannot do that with a number.
 */
export function isOwnName(name: string, host: string): boolean {
  if (isLoopback(name) || name === host.toLowerCase()) return true;
  if (isLoopback(host)) return false;
  const machine = hostname().toLowerCase();
  return isIP(name) !== 0 || name === machine || HOME_SUFFIXES.some((end) => name === machine.split('.')[0] + end);
}

export function originOf(host: string, port: number): string {
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** This machine's IPv4 addresses. Home routers mostly hand out 192.168, and VPNs and containers the rest. */
export function networkAddresses(): string[] {
  const atHome = (address: string): number => Number(address.startsWith('192.168.'));
  return Object.values(networkInterfaces())
    .flatMap((entries) => entries ?? [])
    .flatMap(({ family, internal, address }) => (family === 'IPv4' && !internal ? [address] : []))
    .sort((a, b) => atHome(b) - atHome(a));
}

/** Where a server that listens on `host` can be reached. The first is the one to use on this machine. */
export function originsOf(host: string, port: number): string[] {
  const everywhere = host === EVERY_INTERFACE || host === '::';
  return (everywhere ? [LOOPBACK, ...networkAddresses()] : [host]).map((address) => originOf(address, port));
}
