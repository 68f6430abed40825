import assert from 'node:assert/strict';
import { test } from 'node:test';
import { packageRoot } from '../../core/paths.ts';
import { releasedSurface, surfaceOf } from './surface.ts';

test('every released command, flag, route and JSON field is still there, with its type', async () => {
  const [released, present] = [releasedSurface(), await surfaceOf(packageRoot)];
  assert.ok(released.length > 900);
  assert.deepEqual(
    released.filter((line) => !present.has(line)),
    [],
  );
});
