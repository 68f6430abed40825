import { hash } from 'node:crypto';
import type { Answer } from './assets.ts';

const STYLE =
  ':root{color-scheme:light dark}' +
  'body{margin:0;min-height:100vh;display:grid;place-content:center;font:15px/1.5 system-ui,sans-serif;' +
  'background:#fbfaf7;color:#1d1b20;text-align:center}' +
  'h1{margin:0 24px;font:400 26px/1.2 Georgia,serif}p{max-width:26em;margin:12px 24px;opacity:.75;text-wrap:balance}' +
  '@media(prefers-color-scheme:dark){body{background:#131215;color:#ece9f1}}';

const POLICY = `default-src 'none'; style-src 'sha256-${hash('sha256', STYLE, 'base64')}'; frame-ancestors 'none'`;
const HOW_TO_PAIR =
  '<h1>This device is not paired</h1>' +
  '<p>On the computer that runs Onebit, go to Settings, Remote, and scan the code that it shows.</p>' +
  '<p>If this is that computer, open the whole address that Onebit printed.</p>';

/** One of the gate's refusals, for a person to read. Its words are the gate's own, never a caller's. */
export function asPage({ status, headers, body }: Answer): Answer {
  return {
    status,
    headers: { ...headers, 'content-type': 'text/html; charset=utf-8', 'content-security-policy': POLICY },
    body:
      '<!doctype html><html lang="en"><meta name="viewport" content="width=device-width, initial-scale=1">' +
      `<title>Onebit</title><style>${STYLE}</style>` +
      `<main>${status === 401 ? HOW_TO_PAIR : `<h1>Not allowed</h1><p>${String(body)}</p>`}</main></html>`,
  };
}
