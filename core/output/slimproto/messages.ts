/** SlimProto's bytes. Numbers are big-endian. */
import { capabilitiesOf, DSD_RATES, type Capabilities } from '../native/capabilities.ts';
import { cleanName } from '../network/limits.ts';
import type { Wire } from '../types.ts';

const RATE_CODES: Record<number, string> = {
  32_000: '2',
  44_100: '3',
  48_000: '4',
  88_200: ':',
  96_000: '9',
  176_400: ';',
  192_000: '<',
  352_800: '=',
  384_000: '>',
  705_600: '?',
  768_000: '@',
  1_411_200: 'A',
  1_536_000: 'B',
};
const UNITY_GAIN = 65_536;
/** Enough for the player to see the DFF header, or 32 frames of DoP, before it decodes. */
const START_KIB = 32;

function concat(...parts: (string | Uint8Array)[]): Buffer {
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

function bigEndian(bytes: number, ...values: number[]): Buffer {
  return Buffer.from(values.map((value) => value.toString(16).padStart(2 * bytes, '0')).join(''), 'hex');
}

export interface Hello {
  mac: string;
  model: string;
  capabilities: Capabilities;
}

export function parseHello(body: Buffer): Hello | undefined {
  if (body.length < 8) return undefined;
  const features = body.subarray(36).toString().split(',');
  const value = (name: string): string =>
    features.find((feature) => feature.startsWith(`${name}=`))?.slice(name.length + 1) ?? '';
  const maxRate = Math.max(44_100, Number(value('MaxSampleRate')) || 48_000);
  const rates = Object.keys(RATE_CODES).map(Number);
  return {
    mac: Array.from(body.subarray(2, 8), (byte) => byte.toString(16).padStart(2, '0')).join(':'),
    model: cleanName(value('ModelName'), 'Squeezebox'),
    capabilities: capabilitiesOf(
      rates.filter((rate) => rate <= maxRate).map((rate) => ({ rate, bits: 24 })),
      [2],
      features.includes('dff') ? DSD_RATES.filter((rate) => rate / 32 <= maxRate) : [],
    ),
  };
}

export interface Status {
  event: string;
  clockMs: number;
  elapsedMs: number;
  undecodedBytes: number;
  decodedBytes: number;
}

export function parseStatus(body: Buffer): Status | undefined {
  if (body.length < 47) return undefined;
  return {
    event: body.toString('latin1', 0, 4),
    clockMs: body.readUInt32BE(25),
    elapsedMs: body.readUInt32BE(43),
    undecodedBytes: body.readUInt32BE(11),
    decodedBytes: body.readUInt32BE(33),
  };
}

function message(name: string, ...parts: (string | Uint8Array)[]): Buffer {
  const body = concat(name, ...parts);
  return concat(bigEndian(2, body.length), body);
}

/** Autostart, no fade, no ReplayGain, and sound once a tenth of a second has been decoded. */
function streamMessage(command: string, format = 'm????', port = 0, request = ''): Buffer {
  const settings = concat(Uint8Array.of(START_KIB), '0\x000', Uint8Array.of(0, 1, 0), Buffer.alloc(4));
  return message('strm', command, '1', format, settings, bigEndian(2, port), Buffer.alloc(4), request);
}

export const ASK_NAME: Buffer = message('setd', Uint8Array.of(0));
export const ASK_STATUS: Buffer = streamMessage('t');
export const STOP: Buffer = streamMessage('q');
export const POWER_OFF: Buffer = message('aude', Uint8Array.of(0, 0));

/** Without a gain message PCM is silent. This one also turns the player's own scaling off. */
export function startMessages(wire: Wire, port: number, token: string): Buffer {
  const format = wire.mode === 'native' ? 'd????' : `p2${RATE_CODES[wire.rate]}21`;
  return concat(
    STOP,
    message('aude', Uint8Array.of(1, 1)),
    message('audg', bigEndian(4, 128, 128), Uint8Array.of(0, 255), bigEndian(4, UNITY_GAIN, UNITY_GAIN)),
    streamMessage('s', format, port, `GET /${token} HTTP/1.0\r\n\r\n`),
  );
}

/** What goes before the audio. PCM has no header, which would be played; DSD has that of a DFF file with no end. */
export function streamPreamble(wire: Wire): Buffer {
  const reply = 'HTTP/1.0 200 OK\r\n\r\n';
  if (wire.mode !== 'native') return concat(reply);
  const chunk = (id: string, body: Buffer): Buffer => concat(id, bigEndian(8, body.length), body);
  const endless = Buffer.from('1000000000000000', 'hex');
  const properties = concat(
    'SND ',
    chunk('FS  ', bigEndian(4, wire.rate)),
    chunk('CHNL', concat(bigEndian(2, 2), 'SLFTSRGT')),
  );
  const version = chunk('FVER', Buffer.of(1, 5, 0, 0));
  return concat(reply, 'FRM8', endless, 'DSD ', version, chunk('PROP', properties), 'DSD ', endless);
}

/** The answer to a player's broadcast, with those of its questions filled in that Onebit can answer. */
export function discoveryReply(request: Buffer, address: string): Buffer | undefined {
  if (request[0] !== 'e'.charCodeAt(0)) return undefined;
  const known = new Map([
    ['NAME', 'Onebit'],
    ['IPAD', address],
  ]);
  const parts = [concat('E')];
  for (let at = 1; at + 5 <= request.length; at += 5 + request[at + 4]) {
    const tag = request.toString('latin1', at, at + 4);
    const value = known.get(tag);
    if (value) parts.push(concat(tag, Uint8Array.of(value.length), value));
    known.delete(tag);
  }
  return concat(...parts);
}
