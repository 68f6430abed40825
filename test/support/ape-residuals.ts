// The entropy coding of the tests' Monkey's Audio encoder.
const WIDTHS = {
  old: [14824, 13400, 11124, 8507, 6139, 4177, 2755, 1756, 1104, 677, 415, 248, 150, 89, 54, 31, 19, 11, 7, 4, 2],
  new: [19578, 16582, 12257, 7906, 4576, 2366, 1170, 536, 261, 119, 65, 31, 19, 10, 6, 3, 3, 2, 1, 1, 1],
};

export class RangeEncoder {
  bytes = [0];
  low = 0;
  range = 2 ** 31;

  shiftOut() {
    for (let at = this.bytes.length - 1; this.low >= 2 ** 31 && ++this.bytes[at] === 256; at--) this.bytes[at] = 0;
    this.bytes.push((this.low >>> 23) & 255);
    this.low = (this.low % 2 ** 23) * 256;
    this.range *= 256;
  }

  put(start, width, total) {
    while (this.range <= 2 ** 23) this.shiftOut();
    const step = Math.floor(this.range / total);
    this.low += step * start;
    this.range = step * width;
  }

  finish() {
    for (let left = 5; left > 0; left--) this.shiftOut();
    return Buffer.from(this.bytes);
  }
}

export function residualWriter(coder, version) {
  const widths = [...WIDTHS[version < 3990 ? 'old' : 'new'], ...Array(43).fill(1)];
  const starts = widths.map((_, count) => widths.slice(0, count).reduce((sum, width) => sum + width, 0));
  const putQuotient = (quotient) => coder.put(starts[quotient], widths[quotient], 65536);
  const putUniform = (value, count) => coder.put(value, 1, count);
  let [sum, width] = [16384, 10];

  function putOld(folded) {
    let bits = Math.max(0, width - 1);
    putQuotient(Math.min(63, folded >> bits));
    if (folded >> bits >= 63) putUniform((bits = 32 - Math.clz32(folded)), 32);
    const rest = folded % 2 ** bits;
    putUniform(rest & 65535, 2 ** Math.min(16, bits));
    if (bits > 16) putUniform(rest >> 16, 2 ** (bits - 16));
  }

  function putNew(folded) {
    const divisor = Math.max(1, sum >> 5);
    const [quotient, rest] = [Math.floor(folded / divisor), folded % divisor];
    putQuotient(Math.min(63, quotient));
    if (quotient >= 63) for (const half of [quotient >> 16, quotient & 65535]) putUniform(half, 65536);
    const lowBits = 16 - Math.clz32(divisor);
    if (lowBits <= 0) return putUniform(rest, divisor);
    putUniform(rest >> lowBits, (divisor >> lowBits) + 1);
    putUniform(rest % 2 ** lowBits, 2 ** lowBits);
  }

  return (residual) => {
    (version < 3990 ? putOld : putNew)(residual > 0 ? 2 * residual - 1 : -2 * residual);
    sum += Math.abs(residual) - ((sum + 16) >> 5);
    if (width > 0 && sum < 16 * 2 ** width) width--;
    else if (sum >= 32 * 2 ** width) width++;
  };
}
