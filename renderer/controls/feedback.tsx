import { CircleAlert, type LucideIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { leave } from '../state/router.ts';
import { Button } from './button.tsx';
import { Flyout } from './flyout.tsx';
import './feedback.css';

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  text: string;
  /** The next step. */
  children?: ReactNode;
}

export function Empty({ icon: Icon, title, text, children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Icon aria-hidden />
      <h2>{title}</h2>
      <p>{text}</p>
      <div className="cluster">{children}</div>
    </div>
  );
}

/** Stands in for a screen whose answer has not come, or has failed. */
export function Pending({ error }: { error: string | undefined }): ReactNode {
  if (!error) return null;
  return (
    <Empty icon={CircleAlert} title="This cannot be shown" text={error}>
      <Button onPress={leave}>Go back</Button>
    </Empty>
  );
}

/** With no `fraction`, it shows only that work is going on. */
export function Progress({ label, fraction }: { label: string; fraction?: number }): ReactNode {
  const percent = fraction === undefined ? undefined : Math.round(fraction * 100);
  return (
    <div className="progress" role="progressbar" aria-label={label} aria-valuenow={percent}>
      <div style={percent === undefined ? undefined : { width: `${percent}%` }} />
    </div>
  );
}

interface FigureProps {
  label: string;
  /** What the figure means, with the engineer's term. It is one press away. */
  help?: { term: string; text: string };
  children: ReactNode;
}

export function Figure({ label, help, children }: FigureProps): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <div className="figure">
      <dt>
        {help ? (
          <Flyout
            label={label}
            open={open}
            onOpenChange={setOpen}
            placement="top start"
            trigger={(props) => (
              <button type="button" className="explained" {...props}>
                {label}
              </button>
            )}
          >
            <div>
              <p className="eyebrow">{help.term}</p>
              <h2>{label}</h2>
            </div>
            <p className="prose">{help.text}</p>
          </Flyout>
        ) : (
          label
        )}
      </dt>
      <dd>{children}</dd>
    </div>
  );
}
