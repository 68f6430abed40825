import { CircleAlert, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { leave } from '../state/router.ts';
import { Button } from './button.tsx';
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

export function Figure({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <div className="figure">
      <dt>{label}</dt>
      <dd>{children}</dd>
    </div>
  );
}
