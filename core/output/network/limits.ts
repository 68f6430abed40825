/** What a device on the network sends is a stranger's input. docs/network-outputs.md states these. */
export const NETWORK_LIMITS = {
  devices: 32,
  connections: 64,
  nameLength: 80,
  slimMessageBytes: 8192,
  xmlBytes: 262_144,
  xmlDepth: 32,
  answerMs: 5000,
} as const;

/** A device's name as one short line. */
export function cleanName(text: string, fallback: string): string {
  const line = text.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069\s]+/gu, ' ').trim();
  return Array.from(line).slice(0, NETWORK_LIMITS.nameLength).join('') || fallback;
}
