import { Eraser } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { SharedTags, TagChanges, TrackSelection } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import { IconButton } from '../controls/button.tsx';
import { Dialog, openDialog } from '../controls/dialog.tsx';
import { NumberField, Segments, SelectField, TextField } from '../controls/fields.tsx';
import { inform, offerUndo, warnOf } from '../state/notices.ts';
import { counted } from '../words.ts';
import { CoverPane, type NewCover } from './cover-pane.tsx';
import { changedCredits, CreditFields, LISTED_ROLES } from './credit-fields.tsx';
import './editing.css';

const TEXT_TAGS = [
  ['title', 'Title'],
  ['artist', 'Artist'],
  ['album', 'Album'],
  ['albumArtist', 'Album artist'],
  ['composer', 'Composer'],
  ['genre', 'Genre'],
  ['work', 'Work'],
  ['movement', 'Movement'],
  ['date', 'Date'],
  ['comment', 'Comment'],
] as const;

const NUMBER_TAGS = [
  ['trackNumber', 'Track'],
  ['trackTotal', 'Tracks'],
  ['discNumber', 'Disc'],
  ['discTotal', 'Discs'],
  ['movementNumber', 'Movement no.'],
] as const;

const RELEASE_TAGS = [
  ['label', 'Label'],
  ['catalogueNumber', 'Catalogue number'],
  ['edition', 'Edition'],
  ['originalDate', 'First released'],
  ['discSubtitle', 'Disc subtitle'],
] as const;

const SORT_TAGS = [
  ['artistSort', 'Sort the artist as'],
  ['albumArtistSort', 'Sort the album artist as'],
  ['composerSort', 'Sort the composer as'],
  ['albumSort', 'Sort the album as'],
  ['titleSort', 'Sort the title as'],
] as const;

const LONG_EDIT_MS = 1500;

const PARTS = ['Main', 'People', 'Release', 'Sorting'] as const;

type TextTag = (typeof TEXT_TAGS | typeof RELEASE_TAGS | typeof SORT_TAGS)[number];
type Changes = Omit<TagChanges, 'credits'>;

export async function undoEdit(editId: number): Promise<void> {
  const { changed, problems } = await api.tags.undo({ editId });
  warnOf(problems);
  if (changed > 0) inform(`Put back the tags of ${counted(changed, 'file')}.`);
}

interface TagDialogProps {
  selection: TrackSelection;
  shared: SharedTags;
  coverId: string | null;
  close: () => void;
}

function TagDialog({ selection, shared, coverId, close }: TagDialogProps): ReactNode {
  const [part, setPart] = useState<(typeof PARTS)[number]>('Main');
  const [changes, setChanges] = useState<Changes>({});
  const oldCredits = LISTED_ROLES.flatMap((role) => shared.credits[role]?.map((person) => ({ ...person, role })) ?? []);
  const [credits, setCredits] = useState(oldCredits);
  const [cover, setCover] = useState<NewCover>();
  const { trackCount, libraryOnlyCount, mixed } = shared;
  const tags = { ...shared.tags, ...changes };
  const creditChanges = changedCredits(oldCredits, credits);

  /** A field that is back at its first value is no change. So one that differs is kept if it is left empty. */
  function change(key: keyof Changes, value: Changes[typeof key]): void {
    const { [key]: _, ...others } = changes;
    setChanges(value === shared.tags[key] ? others : { ...others, [key]: value ?? null });
  }

  async function save(): Promise<void> {
    // A long edit goes on among the jobs, where it can be cancelled.
    const handOver = setTimeout(close, LONG_EDIT_MS);
    const { editId, changed, problems } = await api.tags
      .edit({ selection, tags: { ...changes, credits: creditChanges }, cover: cover && { base64: cover.base64 } })
      .finally(() => clearTimeout(handOver));
    if (editId === null && problems.length > 0) throw new Error(problems[0]);
    close();
    warnOf(problems);
    if (editId !== null)
      offerUndo(`Changed ${counted(changed, libraryOnlyCount > 0 ? 'track' : 'file')}.`, () => undoEdit(editId));
  }

  const hint = (key: keyof Changes): string | undefined =>
    changes[key] === null ? 'Will be removed' : mixed.includes(key) ? 'Mixed' : undefined;

  const textField = ([key, label]: TextTag): ReactNode => (
    <div key={key} className="tag-field">
      <TextField
        label={label}
        value={tags[key] ?? ''}
        placeholder={hint(key)}
        onChange={(text) => change(key, text || undefined)}
      />
      {mixed.includes(key) && !tags[key] && (
        <IconButton
          icon={Eraser}
          label={`Remove “${label}” from all`}
          aria-pressed={changes[key] === null}
          onPress={() => change(key, changes[key] === null ? undefined : null)}
        />
      )}
    </div>
  );

  const touched = Object.keys(changes).length > 0 || creditChanges !== undefined || cover !== undefined;
  return (
    <Dialog
      title={trackCount === 1 ? 'Edit tags' : `Edit the tags of ${counted(trackCount, 'track')}`}
      wide
      unsaved={touched}
      submit={{ label: 'Save', disabled: !touched, run: save }}
      footer={<span className="foot-note">The audio stays as it is, and this can be undone.</span>}
    >
      <Segments label="Part" value={part} options={PARTS.map((name) => [name, name] as const)} onChange={setPart} />
      {libraryOnlyCount > 0 && (
        <p className="callout">
          The files of {counted(libraryOnlyCount, 'track')} cannot hold these tags. Onebit keeps your corrections in the
          library and its backup, and writes them into exports.
        </p>
      )}
      <div className="tag-part">
        {part === 'Main' && (
          <div className="tag-editor">
            <CoverPane oldId={coverId} cover={cover} onChange={setCover} />
            <div className="field-grid">
              {TEXT_TAGS.map(textField)}
              <div className="field-grid whole thirds">
                {NUMBER_TAGS.map(([key, label]) => (
                  <NumberField
                    key={key}
                    label={label}
                    value={tags[key] ?? undefined}
                    min={0}
                    max={65_535}
                    placeholder={hint(key)}
                    onChange={(value) => change(key, value)}
                  />
                ))}
                <SelectField
                  label="Compilation"
                  value={tags.compilation ?? undefined}
                  options={[
                    [undefined, hint('compilation') ?? 'Not set'],
                    [true, 'Yes'],
                    [false, 'No'],
                  ]}
                  onChange={(value) => change('compilation', value)}
                />
              </div>
            </div>
          </div>
        )}
        {part === 'People' && <CreditFields credits={credits} mixedRoles={shared.mixedRoles} onChange={setCredits} />}
        {part === 'Release' && <div className="field-grid">{RELEASE_TAGS.map(textField)}</div>}
        {part === 'Sorting' && (
          <div className="field-grid">
            <p className="note whole">“Bach, Johann Sebastian” files him under B.</p>
            {SORT_TAGS.map(textField)}
          </div>
        )}
      </div>
    </Dialog>
  );
}

export async function editTags(selection: TrackSelection, coverId: string | null = null): Promise<void> {
  const shared = await api.tags.read({ selection });
  await openDialog((close) => <TagDialog selection={selection} shared={shared} coverId={coverId} close={close} />);
}
