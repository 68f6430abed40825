import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

export function decodeAs(bytes: Uint8Array, encoding: string): string {
  return (require('iconv-lite') as typeof import('iconv-lite')).decode(bytes, encoding);
}

export function guessCodePage(fields: Uint8Array[]): string {
  const { encoding } = require('jschardet').detect(Buffer.concat(fields));
  return encoding && require('iconv-lite').encodingExists(encoding) ? encoding : 'windows-1252';
}
