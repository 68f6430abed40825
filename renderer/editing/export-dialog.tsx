import { useState, type ReactNode } from 'react';
import type { TrackSelection } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import { Button } from '../controls/button.tsx';
import { Dialog, openDialog } from '../controls/dialog.tsx';
import { TextField } from '../controls/fields.tsx';
import { pickFolder } from '../controls/path-picker.tsx';
import { usePanels, usePreference } from '../state/view.ts';
import { ExportFields, type ExportChoices } from './export-fields.tsx';
import './editing.css';

function ExportDialog({
  selection,
  title,
  close,
}: {
  selection: TrackSelection;
  title: string;
  close: () => void;
}): ReactNode {
  const [folder, setFolder] = usePreference('export-folder', '');
  const [choices, setChoices] = useState<ExportChoices>({ container: 'flac', options: {} });

  async function start(): Promise<void> {
    await api.jobs.export({ selection, title, folder, ...choices });
    close();
    usePanels.setState({ jobs: true });
  }

  return (
    <Dialog
      title={title}
      wide
      submit={{ label: 'Export', disabled: !folder.trim(), run: start }}
      footer={<span className="foot-note">Tags and covers go with the music. No file is overwritten.</span>}
    >
      <ExportFields choices={choices} onChange={setChoices} />
      <div className="folder-field">
        <TextField
          label="Folder"
          value={folder}
          onChange={setFolder}
          spellCheck={false}
          placeholder="Where the files go"
        />
        <Button onPress={async () => setFolder((await pickFolder('Export to', 'Choose this folder')) ?? folder)}>
          Choose…
        </Button>
      </div>
    </Dialog>
  );
}

export function exportTracks(selection: TrackSelection, name?: string): Promise<void> {
  const title = name ? `Export of ${name}` : 'Export';
  return openDialog((close) => <ExportDialog selection={selection} title={title} close={close} />);
}
