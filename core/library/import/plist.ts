/** Reads an XML property list in one pass. A library's may have millions of elements, of which a tree would take gigabytes. */
export type PlistValue = string | number | boolean | PlistValue[] | PlistDict;
export type PlistDict = Map<string, PlistValue>;

const DEEPEST = 32;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const SKIPPED = [
  ['<!--', '-->'],
  ['<?', '?>'],
  ['<!', '>'],
];

function unescaped(text: string): string {
  if (!text.includes('&') && !text.includes('<![CDATA[')) return text;
  return text.replace(
    /<!\[CDATA\[([^]*?)(?:\]\]>|$)|&(?:#(\d{1,7})|#x([\da-f]{1,6})|(amp|lt|gt|quot|apos));/gi,
    (whole, raw, decimal, hex, name) => {
      if (raw !== undefined || name) return raw ?? ENTITIES[name] ?? whole;
      const code = decimal ? Number(decimal) : parseInt(hex, 16);
      return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
    },
  );
}

/** Dates become milliseconds, and data is left out. A failure's message is a clause that says what is wrong. */
export function parsePlist(xml: string, onProgress?: (fraction: number) => void): PlistValue {
  const open: { container: PlistValue[] | PlistDict; key?: string }[] = [];
  const endOf = (mark: string, from: number): number => {
    const at = xml.indexOf(mark, from);
    if (at < 0) throw new Error('it is cut short');
    return at;
  };
  for (let at = endOf('<', 0); ; at = endOf('<', at)) {
    const skipped = '!?'.includes(xml[at + 1]) ? SKIPPED.find(([start]) => xml.startsWith(start, at)) : undefined;
    const end = endOf(skipped?.[1] ?? '>', at);
    const tag = xml.slice(at + 1, end);
    at = end + 1;
    const name = skipped ? 'plist' : /^\/?\w*/.exec(tag)![0];
    if (name === 'plist') continue;
    const isEmpty = tag.endsWith('/');
    let value: PlistValue;
    if (name === 'dict' || name === 'array') {
      value = name === 'dict' ? new Map() : [];
      if (!isEmpty) {
        if (open.push({ container: value }) > DEEPEST) throw new Error(`it is nested more than ${DEEPEST} deep`);
        continue;
      }
    } else if (name === '/dict' || name === '/array') {
      const closed = open.pop()?.container;
      if (!closed || Array.isArray(closed) !== (name === '/array')) throw new Error(`its <${name}> closes nothing`);
      value = closed;
      onProgress?.(at / xml.length);
    } else if (/^(key|string|integer|real|date|data|true|false)$/.test(name)) {
      const textEnd = isEmpty ? at : endOf(`</${name}`, at);
      const text = name === 'data' ? '' : unescaped(xml.slice(at, textEnd));
      at = isEmpty ? at : textEnd + 1;
      if (name === 'key' && open.length > 0) {
        open.at(-1)!.key = text.replaceAll('\u00a0', ' ');
        continue;
      }
      if (name === 'true' || name === 'false') value = name === 'true';
      else
        value = name === 'date' ? Date.parse(text.trim()) : name === 'integer' || name === 'real' ? Number(text) : text;
    } else throw new Error(`it has an element <${name.slice(0, 40)}> that no property list has`);

    const above = open.at(-1);
    if (!above) return value;
    if (Array.isArray(above.container)) above.container.push(value);
    else above.container.set(above.key ?? '', value);
  }
}
