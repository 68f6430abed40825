import type { LucideIcon } from 'lucide-react';
import { useState, type ComponentProps, type MouseEvent, type ReactNode } from 'react';
import { attempt } from '../state/notices.ts';
import './button.css';

interface PressProps extends Omit<ComponentProps<'button'>, 'onClick'> {
  /** If it returns a promise, a failure is shown to the user. */
  onPress?: (event: MouseEvent<HTMLButtonElement>) => unknown;
}

interface ButtonProps extends PressProps {
  icon?: LucideIcon;
  kind?: 'primary' | 'plain' | 'quiet' | 'danger';
}

/** While the work of one press lasts, it shows as busy and takes no other. */
export function Button({
  icon: Icon,
  kind = 'plain',
  onPress,
  className = '',
  children,
  ...rest
}: ButtonProps): ReactNode {
  const [busy, setBusy] = useState(false);
  async function press(event: MouseEvent<HTMLButtonElement>): Promise<void> {
    const work = busy ? undefined : onPress?.(event);
    if (!(work instanceof Promise)) return;
    setBusy(true);
    await attempt(work);
    setBusy(false);
  }
  return (
    <button type="button" className={`button ${kind} ${className}`} aria-busy={busy} onClick={press} {...rest}>
      {Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
}

interface IconButtonProps extends PressProps {
  icon: LucideIcon;
  label: string;
}

export function IconButton({ icon: Icon, label, onPress, className = '', ...rest }: IconButtonProps): ReactNode {
  return (
    <button
      type="button"
      className={`icon-button ${className}`}
      aria-label={label}
      title={label}
      onClick={(event) => attempt(Promise.resolve(onPress?.(event)))}
      {...rest}
    >
      <Icon aria-hidden />
    </button>
  );
}
