import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const folder = process.env.ONEBIT_CORPUS;

/** Test options that skip a test when there is no corpus. */
export const needsCorpus = { skip: folder ? false : 'ONEBIT_CORPUS is not set' };

/** The manifest's entries, each with `file`, its full path. Empty when there is no corpus. */
export const corpus = folder
  ? JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8')).map((entry) => ({
      ...entry,
      file: resolve(folder, entry.path),
    }))
  : [];
