import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** iconv-lite is loaded on first use, as most libraries never need it. */
export function decodeAs(bytes: Uint8Array, codePage: string): string {
  return (require('iconv-lite') as typeof import('iconv-lite')).decode(bytes, codePage);
}
