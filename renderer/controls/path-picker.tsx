import { ArrowUp, FileMusic, FileText, Folder } from 'lucide-react';
import { useId, useState, type ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { useQuery } from '../connection/use-query.ts';
import { confirm } from './ask.tsx';
import { Button, IconButton } from './button.tsx';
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

function PathPicker({
  title,
  action,
  kinds,
  fileName,
  start,
  close,
}: PathRequest & { start: string; close: (path: string) => void }): ReactNode {
  const [folder, setFolder] = useState(start);
  const [typed, setTyped] = useState<string>();
  const [name, setName] = useState(fileName);
  const { data: listing, error } = useQuery(['browse', useId(), folder], () => api.files.browse({ path: folder }), {
    revision: 0,
    keepPrevious: true,
  });
  const path = typed ?? folder;
  const entries = listing?.entries.filter(({ kind }) => kind === 'folder' || kinds.includes(kind)) ?? [];

  function enter(next: string): void {
    lastFolder = next;
    setFolder(next);
    setTyped(undefined);
  }

  async function choose(): Promise<void> {
    if (name === undefined) return close(path);
    const target = await api.files.browse({ path });
    const taken = target.entries.some((entry) => entry.name.toLowerCase() === name.toLowerCase());
    const question = { title: 'Replace the file?', text: `“${name}” is already in this folder.`, action: 'Replace' };
    if (!taken || (await confirm(question))) close(`${target.path.replace(/[\\/]$/, '')}/${name}`);
  }

  const ready = name === undefined ? kinds.includes('folder') || typed !== undefined : name.trim() !== '';
  return (
    <Dialog title={title} wide submit={{ label: action, disabled: !path || !ready, run: choose }}>
      <div className="path-bar">
        <IconButton
          icon={ArrowUp}
          label="Up one folder"
          disabled={listing?.parent === null}
          onPress={() => enter(listing?.parent ?? start)}
        />
        <input
          className="input"
          aria-label="Path"
          spellCheck={false}
          value={path}
          onChange={(event) => setTyped(event.target.value)}
        />
        <Button onPress={() => enter(path)}>Go</Button>
      </div>
      <div className="path-panes">
        <ul aria-label="Places">
          {listing?.places.map((place) => (
            <li key={place.path}>
              <button type="button" onClick={() => enter(place.path)}>
                <span className="clipped">{place.name}</span>
              </button>
            </li>
          ))}
        </ul>
        <ul aria-label="In this folder" key={listing?.path}>
          {entries.map((entry) => {
            const Icon = entry.kind === 'folder' ? Folder : entry.kind === 'audio' ? FileMusic : FileText;
            const chooseFile = (): void => (name === undefined ? setTyped(entry.path) : setName(entry.name));
            return (
              <li key={entry.path}>
                <button
                  type="button"
                  aria-current={entry.path === typed}
                  onClick={() => (entry.kind === 'folder' ? enter(entry.path) : chooseFile())}
                >
                  <Icon aria-hidden />
                  <span className="clipped">{entry.name}</span>
                </button>
              </li>
            );
          })}
          {(error || (listing && entries.length === 0)) && (
            <li className="note">{error ?? 'There is nothing to open here.'}</li>
          )}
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
