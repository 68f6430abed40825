import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { sandboxAdvice } from '../../build/sandbox-advice.ts';
import { scratchFolder } from '../support/scratch.ts';

test('the cure is named where user namespaces are restricted, and only there', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'chrome-sandbox'), '');
  const adviceWith = (value) => {
    writeFileSync(join(folder, 'apparmor_restrict_unprivileged_userns'), value);
    return sandboxAdvice(join(folder, 'electron'), folder);
  };
  assert.equal(adviceWith('0\n'), undefined);
  assert.ok(adviceWith('1\n').includes(`chmod 4755 '${join(folder, 'chrome-sandbox')}'`));
});
