import { BlockList, isIPv4 } from 'node:net';
import { networkInterfaces } from 'node:os';

const PRIVATE = new BlockList();
PRIVATE.addSubnet('10.0.0.0', 8);
PRIVATE.addSubnet('172.16.0.0', 12);
PRIVATE.addSubnet('192.168.0.0', 16);
PRIVATE.addSubnet('169.254.0.0', 16);
PRIVATE.addSubnet('127.0.0.0', 8);

export interface LocalAddress {
  address: string;
  prefix: number;
  isLoopback: boolean;
}

/** This computer's private IPv4 addresses, or the one of them that ONEBIT_NETWORK_HOST names. */
export function localAddresses(): LocalAddress[] {
  const only = process.env.ONEBIT_NETWORK_HOST;
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ address, family }) => family === 'IPv4' && PRIVATE.check(address) && (!only || address === only))
    .map(({ address, cidr, internal }) => ({
      address,
      prefix: Number(cidr?.split('/')[1] ?? 32),
      isLoopback: internal,
    }));
}

/** Our address on the subnet of a peer. A peer that is on none of them is not spoken to. */
export function addressFacing(peer: string, locals: LocalAddress[] = localAddresses()): string | undefined {
  if (!isIPv4(peer) || !PRIVATE.check(peer)) return undefined;
  return locals.find(({ address, prefix }) => {
    const subnet = new BlockList();
    subnet.addSubnet(address, prefix);
    return subnet.check(peer);
  })?.address;
}
