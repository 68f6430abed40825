import { AudioLines, CircleCheck, TriangleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Output, SetupStep } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { Button } from '../controls/button.tsx';
import { Dialog, openDialog } from '../controls/dialog.tsx';
import { Progress } from '../controls/feedback.tsx';
import './outputs.css';

/** Each new question is then read out, and a key that is still held cannot answer it. */
const takeFocus = (question: HTMLElement | null): void => question?.focus();

function SetupDialog({
  name,
  first,
  close,
}: {
  name: string;
  first: SetupStep;
  close: (done: boolean) => void;
}): ReactNode {
  const [step, setStep] = useState(first);
  const [waiting, setWaiting] = useState(false);

  // A double click must not answer for a chime that has not been heard yet.
  async function answer(choice: string, clicks: number): Promise<void> {
    if (waiting || clicks > 1) return;
    setWaiting(true);
    await api.setup
      .answer({ choice })
      .then(setStep)
      .finally(() => setWaiting(false));
  }

  const Icon = step.kind === 'warning' ? TriangleAlert : step.kind === 'done' ? CircleCheck : AudioLines;
  return (
    <Dialog title={`Set up ${name}`}>
      <Progress label="Setup" fraction={step.progress} />
      <div className={`setup-step ${step.kind}`} key={step.text} tabIndex={-1} ref={takeFocus}>
        <Icon aria-hidden />
        <h3>{step.title}</h3>
        <p className="prose">{step.text}</p>
      </div>
      <div className={`setup-choices ${step.kind}`} role="group" aria-label="Answers" aria-busy={waiting}>
        {step.choices.map(({ id, label }) => (
          <Button
            key={id}
            kind={id === 'again' ? 'quiet' : step.choices.length === 1 ? 'primary' : 'plain'}
            onPress={(event) => answer(id, event.detail)}
          >
            {label}
          </Button>
        ))}
        {step.kind === 'done' && (
          <Button kind="primary" onPress={() => close(true)}>
            Done
          </Button>
        )}
      </div>
    </Dialog>
  );
}

export async function guideSetup({ id, name }: Output): Promise<void> {
  const first = await api.setup.start({ id });
  const done = await openDialog<boolean>((close) => <SetupDialog name={name} first={first} close={close} />);
  if (!done) await api.setup.cancel();
}
