import { FILE_SIZE_FIELD, readDsfLayout, TAG_POINTER_FIELD } from '../dsf/layout.ts';
import { littleEndian } from '../write/fields.ts';
import { editId3, storedId3 } from './id3.ts';
import { type Editor, lengthOf } from './plan.ts';

export const dsfEditor: Editor = {
  async plan(file, wanted) {
    const { tagStart = file.size } = await readDsfLayout(file);
    const oldTag = await storedId3(file, tagStart);
    const tag = editId3(oldTag, wanted);
    const afterTag = { start: tagStart + oldTag.length, end: file.size };
    return [
      { start: 0, end: FILE_SIZE_FIELD },
      littleEndian(8, tagStart + lengthOf(tag, afterTag), tag.length > 0 ? tagStart : 0),
      { start: TAG_POINTER_FIELD + 8, end: tagStart },
      tag,
      afterTag,
    ];
  },

  async audioOf(file) {
    const { audioStart, frames, blockBytes, format, tagStart = file.size } = await readDsfLayout(file);
    const padded = Math.ceil(frames / blockBytes) * blockBytes * format.channels;
    return { start: audioStart, end: Math.min(audioStart + padded, tagStart) };
  },
};
