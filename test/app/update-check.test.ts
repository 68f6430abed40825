import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findUpdate } from '../../core/app/update-check.ts';

const answering =
  (body, status = 200) =>
  async () =>
    new Response(body, { status });

test('only a later version is an update, counted by numbers', async () => {
  const cases = [
    ['v1.10.0', '1.9.3', true],
    ['v1.9.3', '1.10.0', false],
    ['2.0.0', '2.0.0', false],
    ['v2.0.0', '2.0.0-beta.1', true],
    ['v2.0.0-beta.1', '2.0.0', false],
  ];
  for (const [tag_name, running, isUpdate] of cases) {
    const get = answering(JSON.stringify({ tag_name, html_url: 'https://example.org/' }));
    assert.equal(Boolean(await findUpdate('feed', running, get)), isUpdate, `${tag_name} after ${running}`);
  }
});

test('an answer that is refused, too long or no release gets one line', async () => {
  const cases = [
    [answering('', 403), /403/],
    [answering(' '.repeat(2 ** 21)), /too long/],
    [answering('{"tag_name":"latest"}'), /names no release/],
  ];
  for (const [get, message] of cases)
    await assert.rejects(findUpdate('feed', '1.0.0', get), { name: 'OnebitError', message });
});
