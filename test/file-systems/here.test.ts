import { after, before, describe } from 'node:test';
import { BUILT_ENTRY } from '../support/cli.ts';
import { fileSystemTests } from '../support/file-system-checks.ts';
import { serveApp } from '../support/served-app.ts';

describe("this machine's file system", () => {
  let served;
  before(async () => (served = await serveApp({ entry: BUILT_ENTRY })));
  after(() => served.stop());
  fileSystemTests(() => served.api);
});
