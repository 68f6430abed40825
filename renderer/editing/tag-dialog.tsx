import { Eraser, ImagePlus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { SharedTags, TagChanges, TrackSelection } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import { Button, IconButton } from '../controls/button.tsx';
import { Cover } from '../controls/cover.tsx';
import { Dialog, openDialog } from '../controls/dialog.tsx';
import { NumberField, SelectField, TextField } from '../controls/fields.tsx';
import { chooseUpload, readUpload, type Upload } from '../controls/files.ts';
import { inform, offerUndo, run, warnOf } from '../state/notices.ts';
import { counted } from '../words.ts';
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

/** Undefined keeps the cover, and null removes it. */
type NewCover = Upload | null | undefined;

interface CoverPaneProps {
  oldId: string | null;
  cover: NewCover;
  onChange: (cover: NewCover) => void;
}

function CoverPane({ oldId, cover, onChange }: CoverPaneProps): ReactNode {
  return (
    <div
      className="cover-pane"
      onDragOver={(event) => event.preventDefault()}
      onDrop={(event) => {
        event.preventDefault();
        const [file] = event.dataTransfer.files;
        if (file) run(readUpload(file).then(onChange));
      }}
    >
      {cover ? (
        <span className="cover">
          <img src={`data:image/jpeg;base64,${cover.base64}`} alt="The new cover" />
        </span>
      ) : (
        <Cover id={cover === null ? null : oldId} size={170} icon={ImagePlus} />
      )}
      <p className="note" role="status">
        {cover?.fileName ??
          (cover === null ? 'The embedded cover will be removed.' : 'Drop a picture here to change the cover.')}
      </p>
      <Button onPress={async () => onChange((await chooseUpload('image/jpeg,image/png')) ?? cover)}>
        Choose a cover…
      </Button>
      <Button kind="quiet" onPress={() => onChange(cover === undefined ? null : undefined)}>
        {cover === undefined ? 'Remove the cover' : 'Keep the old cover'}
      </Button>
    </div>
  );
}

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
  const [changes, setChanges] = useState<TagChanges>({});
  const [cover, setCover] = useState<NewCover>();
  const { trackCount, readOnlyCount, mixed } = shared;
  const tags = { ...shared.tags, ...changes };

  /** A field that is back at its first value is no change. So one that differs is kept if it is left empty. */
  function change(key: keyof TagChanges, value: TagChanges[typeof key]): void {
    const { [key]: _, ...others } = changes;
    setChanges(value === shared.tags[key] ? others : { ...others, [key]: value ?? null });
  }

  async function save(): Promise<void> {
    const { editId, changed, problems } = await api.tags.edit({
      selection,
      tags: changes,
      cover: cover && { base64: cover.base64 },
    });
    if (editId === null && problems.length > 0) throw new Error(problems[0]);
    close();
    warnOf(problems);
    if (editId !== null) offerUndo(`Changed ${counted(changed, 'file')}.`, () => undoEdit(editId));
  }

  const hint = (key: keyof TagChanges): string | undefined =>
    changes[key] === null ? 'Will be removed' : mixed.includes(key) ? 'Mixed' : undefined;
  const untouched = Object.keys(changes).length === 0 && cover === undefined;
  return (
    <Dialog
      title={trackCount === 1 ? 'Edit tags' : `Edit the tags of ${counted(trackCount, 'track')}`}
      wide
      submit={{ label: 'Save', disabled: untouched || readOnlyCount === trackCount, run: save }}
      footer={<span className="foot-note">The audio stays as it is, and this can be undone.</span>}
    >
      {readOnlyCount > 0 && (
        <p className="callout warn">
          {counted(readOnlyCount, 'track')} will be left alone: Onebit writes tags to whole DSF, DFF, FLAC and WavPack
          files only.
        </p>
      )}
      <div className="tag-editor">
        <CoverPane oldId={coverId} cover={cover} onChange={setCover} />
        <div className="field-grid">
          {TEXT_TAGS.map(([key, label]) => (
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
                  label={`Remove the ${label.toLowerCase()} from all`}
                  aria-pressed={changes[key] === null}
                  onPress={() => change(key, changes[key] === null ? undefined : null)}
                />
              )}
            </div>
          ))}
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
    </Dialog>
  );
}

export async function editTags(selection: TrackSelection, coverId: string | null = null): Promise<void> {
  const shared = await api.tags.read({ selection });
  await openDialog((close) => <TagDialog selection={selection} shared={shared} coverId={coverId} close={close} />);
}
