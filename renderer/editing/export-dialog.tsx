import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { TrackSelection } from '../../core/library/types.ts';
import type { ExportProgress } from '../../core/convert/types.ts';
import { api } from '../connection/api.ts';
import { Button } from '../controls/button.tsx';
import { Dialog, openDialog } from '../controls/dialog.tsx';
import { Progress } from '../controls/feedback.tsx';
import { TextField } from '../controls/fields.tsx';
import { pickFolder } from '../controls/path-picker.tsx';
import { messageOf } from '../state/notices.ts';
import { usePreference } from '../state/view.ts';
import { counted } from '../words.ts';
import { ExportFields, type ExportChoices } from './export-fields.tsx';
import './editing.css';

const STARTING: ExportProgress = { state: 'running', fraction: 0, written: [], warnings: [], failures: [] };

interface ReportProps {
  progress: ExportProgress;
  folder: string;
  onCancel: () => void;
  close: () => void;
}

function Report({ progress, folder, onCancel, close }: ReportProps): ReactNode {
  const { state, fraction, current, written, warnings, failures } = progress;
  const running = state === 'running';
  const ended = failures.length > 0 ? 'The export had problems' : 'Exported';
  return (
    <Dialog
      title={running ? 'Exporting' : state === 'cancelled' ? 'The export was cancelled' : ended}
      footer={
        <>
          {!running && window.onebit && written[0] && (
            <Button onPress={() => window.onebit?.showInFolder(written[0])}>Show in folder</Button>
          )}
          <Button kind={running ? 'plain' : 'primary'} autoFocus onPress={running ? onCancel : close}>
            {running ? 'Cancel' : 'Done'}
          </Button>
        </>
      }
    >
      {running && <Progress label="Export" fraction={fraction} />}
      <p className="prose" role="status">
        {running ? (current ?? 'Starting…') : `Wrote ${counted(written.length, 'file')} to ${folder}`}
      </p>
      {[...failures, ...warnings].map((line, index) => (
        <p key={index} className={index < failures.length ? 'callout bad' : 'callout warn'}>
          {line}
        </p>
      ))}
    </Dialog>
  );
}

function ExportDialog({ selection, close }: { selection: TrackSelection; close: () => void }): ReactNode {
  const [folder, setFolder] = usePreference('export-folder', '');
  const [choices, setChoices] = useState<ExportChoices>({ container: 'flac', options: {} });
  const [progress, setProgress] = useState<ExportProgress>();
  const request = useRef<AbortController>(null);
  useEffect(() => () => request.current?.abort(), []);

  async function start(): Promise<void> {
    const { signal } = (request.current = new AbortController());
    let latest = STARTING;
    setProgress(latest);
    try {
      for await (latest of await api.export({ selection, folder, ...choices }, { signal })) setProgress(latest);
    } catch (error) {
      if (!signal.aborted) setProgress({ ...latest, state: 'done', failures: [...latest.failures, messageOf(error)] });
    }
    if (signal.aborted) setProgress({ ...latest, state: 'cancelled' });
  }

  if (progress)
    return <Report progress={progress} folder={folder} onCancel={() => request.current?.abort()} close={close} />;
  return (
    <Dialog
      title="Export"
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

export function exportTracks(selection: TrackSelection): Promise<void> {
  return openDialog((close) => <ExportDialog selection={selection} close={close} />);
}
