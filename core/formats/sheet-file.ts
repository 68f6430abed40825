import { OnebitError } from '../errors.ts';
import { openByteFile } from './byte-file.ts';
import { LIMITS } from './limits.ts';
import { decodeText } from './text.ts';

/** The text of a cue sheet, playlist or other small file that lies beside the music. */
export async function readSheetText(path: string): Promise<string> {
  const file = await openByteFile(path);
  try {
    if (file.size === 0) throw new OnebitError('damaged', `${path}: the file is empty`);
    if (file.size > LIMITS.sheetBytes)
      throw new OnebitError('limit', `${path}: it is larger than the limit of ${LIMITS.sheetBytes >> 20} MiB`);
    return decodeText(await file.read(0, file.size));
  } finally {
    await file.close();
  }
}
