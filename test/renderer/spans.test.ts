import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { before, between, includes, sizeOf, toggled } from '../../renderer/lists/spans.ts';

const rowsIn = (spans) =>
  spans.flatMap(({ start, end }) => Array.from({ length: end - start }, (_, step) => start + step));

test('spans hold the same rows as a set that is changed in the same ways, in order', async () => {
  const row = fc.nat(30);
  const property = fc.property(row, row, fc.array(row), row, (from, to, clicks, limit) => {
    const rows = new Set(Array.from({ length: Math.abs(to - from) + 1 }, (_, step) => Math.min(from, to) + step));
    for (const click of clicks) if (!rows.delete(click)) rows.add(click);
    const expected = [...rows].sort((a, b) => a - b);

    const spans = clicks.reduce(toggled, between(from, to));
    assert.deepEqual(rowsIn(spans), expected);
    assert.equal(sizeOf(spans), rows.size);
    assert.equal(includes(spans, limit), rows.has(limit));
    assert.deepEqual(
      rowsIn(before(spans, limit)),
      expected.filter((each) => each < limit),
    );
  });
  await fc.assert(property, { seed: 1 });
});
