import { ArrowUp, FileMusic, FileText, Folder } from 'lucide-react';
import { useId, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { useQuery } from '../connection/use-query.ts';
import { confirm } from './ask.tsx';
import { IconButton } from './button.tsx';
import { Dialog, openDialog } from './dialog.tsx';
import { TextField } from './fields.tsx';
import './path-picker.css';

type Listing = Awaited<ReturnType<typeof api.files.browse>>;
type Kind = Listing['entries'][number]['kind'];

interface PathRequest {
  title: string;
  action: string;
  /** What may be chosen. */
  kinds: Kind[];
  /** Makes it a dialog for saving, with this name suggested. */
  fileName?: string;
}

let lastFolder: string | undefined;

function moveAmongButtons(event: KeyboardEvent<HTMLElement>): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const buttons = [...event.currentTarget.querySelectorAll('button')];
  buttons[buttons.indexOf(event.target as HTMLButtonElement) + step]?.focus();
}

type PickerProps = PathRequest & { start: string; close: (path: string) => void };

/** The list follows the path as it is typed, so the dialog has one button, and Enter is that button. */
function PathPicker({ title, action, kinds, fileName, start, close }: PickerProps): ReactNode {
  const [path, setPath] = useState(start);
  const [name, setName] = useState(fileName);
  const [listing, setListing] = useState<Listing>();
  const [field, list] = [useRef<HTMLInputElement>(null), useRef<HTMLUListElement>(null)];
  const { data: found } = useQuery(['browse', useId(), path], () => api.files.browse({ path }), { revision: 0 });
  // A path that is half typed, or that names a file, leaves the last folder in view.
  if (found && found !== listing) setListing(found);
  const entries = listing?.entries.filter(({ kind }) => kind === 'folder' || kinds.includes(kind)) ?? [];

  /** The button that was pressed goes with its folder, so the keyboard is given somewhere to go on from. */
  function point(next: string): void {
    setPath(next);
    if (!matchMedia('(pointer: coarse)').matches) field.current?.focus();
  }

  async function choose(): Promise<void> {
    lastFolder = listing?.path;
    if (name === undefined) return close(path);
    const target = await api.files.browse({ path });
    const taken = target.entries.some((entry) => entry.name.toLowerCase() === name.toLowerCase());
    const replace = { title: 'Replace the file?', text: `“${name}” is already in this folder.`, action: 'Replace' };
    if (!taken || (await confirm(replace))) close(`${target.path.replace(/[\\/]$/, '')}/${name}`);
  }

  const ready = name === undefined ? kinds.includes('folder') || !found : name.trim() !== '';
  return (
    <Dialog title={title} wide submit={{ label: action, disabled: !path || !ready, run: choose }}>
      <div className="path-bar">
        <IconButton
          icon={ArrowUp}
          label="Up one folder"
          disabled={listing?.parent === null}
          onPress={() => point(listing?.parent ?? start)}
        />
        <input
          ref={field}
          className="input"
          aria-label="Path"
          autoFocus
          spellCheck={false}
          value={path}
          onChange={(event) => setPath(event.target.value)}
          onKeyDown={({ key }) => key === 'ArrowDown' && list.current?.querySelector('button')?.focus()}
        />
      </div>
      <div className="path-panes">
        <ul aria-label="Places" onKeyDown={moveAmongButtons}>
          {listing?.places.map((place) => (
            <li key={place.path}>
              <button type="button" onClick={() => point(place.path)}>
                <span className="clipped">{place.name}</span>
              </button>
            </li>
          ))}
        </ul>
        <ul aria-label="In this folder" key={listing?.path} ref={list} onKeyDown={moveAmongButtons}>
          {entries.map((entry, index) => {
            const Icon = entry.kind === 'folder' ? Folder : entry.kind === 'audio' ? FileMusic : FileText;
            const namesFile = name !== undefined && entry.kind !== 'folder';
            return (
              <li key={entry.path}>
                <button
                  type="button"
                  tabIndex={index === 0 ? 0 : -1}
                  aria-current={entry.path === path}
                  onClick={() => (namesFile ? setName(entry.name) : point(entry.path))}
                >
                  <Icon aria-hidden />
                  <span className="clipped">{entry.name}</span>
                </button>
              </li>
            );
          })}
          {listing && entries.length === 0 && <li className="note">There is nothing to open here.</li>}
          {listing?.truncated && <li className="note">There is more here. Type a path to reach it.</li>}
        </ul>
      </div>
      {name !== undefined && <TextField label="File name" value={name} onChange={setName} />}
    </Dialog>
  );
}

/** A path on the computer that runs Onebit, which may not be the one that shows this page. */
export async function pickPath(request: PathRequest): Promise<string | undefined> {
  const { path } = await api.files.browse({ path: lastFolder }).catch(() => api.files.browse({}));
  return openDialog<string>((close) => <PathPicker {...request} start={path} close={close} />);
}

export async function pickFolder(title: string, action: string): Promise<string | undefined> {
  if (window.onebit) return (await window.onebit.chooseFolder()) ?? undefined;
  return pickPath({ title, action, kinds: ['folder'] });
}
