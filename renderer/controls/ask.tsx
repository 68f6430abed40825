import { useState, type ReactNode } from 'react';
import { Dialog, openDialog } from './dialog.tsx';
import { TextField } from './fields.tsx';

interface Question {
  title: string;
  /** The words on the button that agrees. */
  action: string;
}

export async function confirm({ title, text, action }: Question & { text: string }): Promise<boolean> {
  const agreed = await openDialog<boolean>((close) => (
    <Dialog title={title} submit={{ label: action, danger: true, run: () => close(true) }}>
      <p className="prose">{text}</p>
    </Dialog>
  ));
  return agreed === true;
}

type NameQuestion = Question & { initial?: string };

function NameDialog({
  title,
  action,
  initial = '',
  close,
}: NameQuestion & { close: (name: string) => void }): ReactNode {
  const [name, setName] = useState(initial);
  return (
    <Dialog title={title} submit={{ label: action, disabled: !name.trim(), run: () => close(name.trim()) }}>
      <TextField label="Name" value={name} onChange={setName} maxLength={500} autoFocus />
    </Dialog>
  );
}

export function askName(question: NameQuestion): Promise<string | undefined> {
  return openDialog<string>((close) => <NameDialog {...question} close={close} />);
}
