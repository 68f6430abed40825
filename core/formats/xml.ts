// XML as players write it. Entities that a document defines for itself are never expanded.
import { messageOf, OnebitError } from '../errors.ts';

/** Names are in lower case, without their prefixes. */
export type XmlElement = Record<string, unknown>;

const NAMED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function withoutEntities(text: string): string {
  return text.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(\d{1,7}|x[\da-fA-F]{1,5}));/g,
    (whole, name?: string, code?: string) => {
      if (name) return NAMED[name];
      return Number(`0${code}`) <= 0x10ffff ? String.fromCodePoint(Number(`0${code}`)) : whole;
    },
  );
}

export async function parseXml(path: string, text: string): Promise<XmlElement> {
  const { XMLParser } = await import('fast-xml-parser');
  const parser = new XMLParser({
    ignoreAttributes: false,
    removeNSPrefix: true,
    processEntities: false,
    parseTagValue: false,
    alwaysCreateTextNode: true,
    transformTagName: (name) => name.toLowerCase(),
    transformAttributeName: (name) => name.toLowerCase(),
  });
  try {
    return parser.parse(text) as XmlElement;
  } catch (cause) {
    throw new OnebitError(
      'damaged',
      `${path}: it is not well-formed XML (${messageOf(cause).split('\n')[0].slice(0, 200)})`,
      { cause },
    );
  }
}

/** The elements at the end of a path of names. */
export function elementsAt(parent: XmlElement, ...[name, ...rest]: string[]): XmlElement[] {
  const children = [parent[name]]
    .flat()
    .filter((child): child is XmlElement => typeof child === 'object' && child !== null);
  return rest.length === 0 ? children : children.flatMap((child) => elementsAt(child, ...rest));
}

/** An element's own text, or that of one of its attributes. */
export function textOf(element: XmlElement | undefined, attribute?: string): string {
  const text = element?.[attribute ? `@_${attribute}` : '#text'];
  return typeof text === 'string' ? withoutEntities(text) : '';
}
