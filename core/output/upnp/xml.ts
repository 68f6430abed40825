import { XMLParser } from 'fast-xml-parser';
import { NETWORK_LIMITS } from '../network/limits.ts';

export type XmlNode = unknown;

const parser = new XMLParser({
  removeNSPrefix: true,
  parseTagValue: false,
  htmlEntities: true,
  ignoreDeclaration: true,
  maxNestedTags: NETWORK_LIMITS.xmlDepth,
});

/** Some devices echo our metadata with its escapes broken. It is never needed, so it is never parsed. */
function withoutEchoes(text: string): string {
  for (const name of ['TrackMetaData', 'CurrentURIMetaData', 'NextURIMetaData']) {
    const [start, end] = [text.indexOf(`<${name}>`), text.lastIndexOf(`</${name}>`)];
    if (start >= 0 && end > start) text = text.slice(0, start) + text.slice(end + name.length + 3);
  }
  return text;
}

function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

export function parseXml(bytes: Buffer): XmlNode {
  const text = decode(bytes).replaceAll('\0', '');
  if (/<!(DOCTYPE|ENTITY)/i.test(text)) throw new Error('its XML has a DOCTYPE');
  return parser.parse(withoutEchoes(text));
}

/** Every element at the end of a path of names. */
export function allAt(node: XmlNode, ...path: string[]): XmlNode[] {
  return path.reduce<XmlNode[]>(
    (nodes, name) =>
      nodes.flatMap((each) =>
        typeof each === 'object' && each !== null && Object.hasOwn(each, name)
          ? (each as Record<string, XmlNode>)[name]
          : [],
      ),
    [node],
  );
}

/** Empty where there is no such element, or it holds more than text. */
export function textAt(node: XmlNode, ...path: string[]): string {
  const [found] = allAt(node, ...path);
  return typeof found === 'string' ? found : '';
}

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Characters that XML cannot hold, and line breaks, become spaces. */
export function escapeXml(text: string): string {
  return text
    .toWellFormed()
    .replace(/[\p{Cc}\ufffe\uffff]/gu, ' ')
    .replace(/[&<>"]/g, (character) => ESCAPES[character]);
}
