const NEWLINE = 10;
export const MAX_LINE_BYTES = 8192;

/** A stream's lines. It reads on only when asked, and ends at a line that is too long, without waiting for its end. */
export async function* linesOf(stream: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of stream) {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    for (let end; (end = rest.indexOf(NEWLINE)) >= 0; rest = rest.subarray(end + 1)) {
      if (end > MAX_LINE_BYTES) return;
      yield rest.toString('utf8', 0, end).trimEnd();
    }
    if (rest.length > MAX_LINE_BYTES) return;
  }
}
