import { api } from '../connection/api.ts';
import { Button } from '../controls/button.tsx';
import { Dialog, openDialog } from '../controls/dialog.tsx';
import { download } from '../controls/files.ts';
import { inform } from '../state/notices.ts';

async function copy(text: string): Promise<void> {
  await navigator.clipboard.writeText(text);
  inform('Copied the report.');
}

export async function showDoctor(): Promise<void> {
  const report = await api.app.doctor();
  const buttons = (
    <>
      <Button onPress={() => download('onebit-report.txt', report)}>Save</Button>
      {isSecureContext && <Button onPress={() => copy(report)}>Copy</Button>}
    </>
  );
  await openDialog(() => (
    <Dialog title="Report" wide footer={buttons}>
      <textarea className="input report" aria-label="Report" readOnly value={report} />
    </Dialog>
  ));
}
