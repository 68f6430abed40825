import { scratchFolder } from './scratch.ts';

/** Runs `work` with nothing on the PATH. */
export async function withoutFfmpeg(work) {
  const { PATH } = process.env;
  process.env.PATH = scratchFolder();
  try {
    return await work();
  } finally {
    process.env.PATH = PATH;
  }
}
