import type { Role } from '../../formats/tags/roles.ts';
import type { Tags } from '../../formats/types.ts';
import type { Credit } from '../browse/types.ts';
import type { TagChanges } from '../requests.ts';

export type TagField = keyof TagChanges;

export interface SharedTags {
  trackCount: number;
  /** Tracks of images, cue sheets and formats whose tags Onebit does not write. */
  readOnlyCount: number;
  /** Those, and files that are read-only. Their corrections are kept in the library. */
  libraryOnlyCount: number;
  /** The values that all the tracks have in common. */
  tags: Tags & { [Field in TagField]?: Extract<TagChanges[Field], string | number | boolean> };
  /** The fields in which they differ. */
  mixed: TagField[];
  credits: Partial<Record<Role, Omit<Credit, 'role'>[]>>;
  mixedRoles: Role[];
}

export interface EditResult {
  /** For undoing it. Null if no file was changed. */
  editId: number | null;
  changed: number;
  problems: string[];
}

export interface TagEdit {
  id: number;
  editedAt: number;
  description: string;
}
