import { messageOf, OnebitError } from '../../errors.ts';
import { deviceGone, deviceRefused } from '../native/device-errors.ts';
import type { Service } from './description.ts';
import { fetchXml } from './fetch-xml.ts';
import { allAt, escapeXml, parseXml, textAt } from './xml.ts';

const FAULTS: Record<string, string> = {
  701: 'it is in the wrong state',
  705: 'it is locked',
  714: 'it does not play this kind of file',
  716: 'it could not fetch the music. A firewall on this computer may be in the way',
};

/** The device answered, and said no. */
export function isFault(error: unknown): boolean {
  return error instanceof OnebitError && error.code === 'device-refused';
}

export interface Call {
  deviceName: string;
  service: Service;
  action: string;
  /** In the order in which the standard lists them, which some devices need. */
  values: Record<string, string | number>;
  timeoutMs?: number;
  signal: AbortSignal;
}

/** Gives a reader of the results by name. No answer is `device-gone`, and a fault is `device-refused`. */
export async function callAction({
  deviceName,
  service,
  action,
  values,
  ...limits
}: Call): Promise<(name: string) => string> {
  const fields = Object.entries(values).map(([name, value]) => `<${name}>${escapeXml(String(value))}</${name}>`);
  const body =
    '<?xml version="1.0" encoding="utf-8"?>' +
    '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" s:encodingStyle="http://schemas.xmlsoap.org/soap/encoding/">' +
    `<s:Body><u:${action} xmlns:u="${service.type}">${fields.join('')}</u:${action}></s:Body></s:Envelope>`;
  const headers = {
    'Content-Type': 'text/xml; charset="utf-8"',
    'Content-Length': String(Buffer.byteLength(body)),
    SOAPACTION: `"${service.type}#${action}"`,
  };
  const { status, bytes } = await fetchXml(service.controlUrl, { headers, body, ...limits }).catch(() =>
    Promise.reject(deviceGone(deviceName, 'it has stopped answering on the network')),
  );
  let answer: unknown;
  try {
    [answer] = allAt(parseXml(bytes), 'Envelope', 'Body');
  } catch (error) {
    throw deviceRefused(deviceName, `its answer to ${action} cannot be read (${messageOf(error).slice(0, 80)})`);
  }
  if (status === 200) return (name) => textAt(answer, `${action}Response`, name);
  const code = String(Number(textAt(answer, 'Fault', 'detail', 'UPnPError', 'errorCode')) || status);
  throw deviceRefused(deviceName, `${FAULTS[code] ?? 'it refused'} (${action}, error ${code})`);
}
