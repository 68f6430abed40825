import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { Worker } from 'node:worker_threads';
import { printable, printJson } from '../core/cli/print.ts';
import { draftPathFor, removeAbandonedDrafts } from '../core/drafts.ts';
import { replaceWithDraft } from '../core/replace-file.ts';
import { WorkerPool } from '../core/worker-pool.ts';
import { scratchFolder } from './support/scratch.ts';

test("a dead process's drafts are cleared away, and no live one's or other computer's", async () => {
  const folder = scratchFolder();
  const live = basename(draftPathFor(join(folder, 'a.dsf')));
  const { pid } = spawnSync(process.execPath, ['--version']);
  const dead = live.replace(`-${process.pid}-`, `-${pid}-`);
  const kept = [live, dead.replace(/-[\da-f]{6}-/, '-000000-'), '.onebit-notes.part', 'a.dsf'];
  for (const name of [...kept, dead, `.onebit-edit-${pid}-${crypto.randomUUID()}.tmp`])
    writeFileSync(join(folder, name), '');
  await removeAbandonedDrafts(folder);
  assert.deepEqual(readdirSync(folder).sort(), kept.sort());
});

test('a replacement that fails leaves the old file and no draft', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'a'), 'old');
  const failing = async (draft) => {
    writeFileSync(draft, 'half');
    throw new Error('the disk is full');
  };
  await assert.rejects(replaceWithDraft(join(folder, 'a'), failing), /full/);
  assert.deepEqual([readdirSync(folder), readFileSync(join(folder, 'a'), 'utf8')], [['a'], 'old']);
});

test('a pool keeps to its size, passes failures on, and replaces a thread that dies', async (t) => {
  const source = `
    const { answerRequests } = await import(${JSON.stringify(import.meta.resolve('../core/worker-pool.ts'))});
    answerRequests((n) => (n === 0 ? process.exit() : n < 0 ? Promise.reject(new Error('negative')) : 2 * n));`;
  let started = 0;
  const pool = new WorkerPool(
    2,
    () => (started++, new Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`))),
  );
  t.after(() => pool.close());
  assert.deepEqual([await Promise.all([1, 2, 3, 4].map((n) => pool.run(n))), started], [[2, 4, 6, 8], 2]);
  await assert.rejects(pool.run(-1), /negative/);
  await assert.rejects(pool.run(0), /stopped/);
  assert.deepEqual([await Promise.all([5, 6].map((n) => pool.run(n))), started], [[10, 12], 3]);
});

test('no control or change of direction in a tag reaches the terminal, and JSON keeps its meaning', (t) => {
  const title = 'Dawn\u202e\u2066\x9b2J\x1b\x7f\u2028\n夜';
  assert.equal(printable(title), 'Dawn   2J    夜');
  const write = t.mock.method(process.stdout, 'write', () => true);
  printJson({ title });
  write.mock.restore();
  const [text] = write.mock.calls[0].arguments;
  assert.deepEqual([JSON.parse(text), text.match(/[^ -~\n]/g)], [{ title }, ['夜']]);
});
