import { CircleAlert, Info, TriangleAlert, X } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { Button, IconButton } from '../controls/button.tsx';
import { dismiss, run, useNotices, type Toast } from '../state/notices.ts';

const ICONS = { info: Info, warning: TriangleAlert, error: CircleAlert };
const SECONDS_SHOWN = { info: 5, warning: 15, error: 30 };

function ToastView({ toast }: { toast: Toast }): ReactNode {
  const { level, message, action } = toast;
  const [held, setHeld] = useState(false);
  useEffect(() => {
    if (held) return undefined;
    const timer = setTimeout(() => dismiss(toast), 1000 * SECONDS_SHOWN[toast.level] * (toast.action ? 3 : 1));
    return () => clearTimeout(timer);
  }, [toast, held]);

  const Icon = ICONS[level];
  return (
    <div
      className={`toast ${level}`}
      onPointerEnter={() => setHeld(true)}
      onPointerLeave={() => setHeld(false)}
      onFocus={() => setHeld(true)}
      onBlur={() => setHeld(false)}
    >
      <Icon aria-hidden />
      <p>{message}</p>
      {action && (
        <Button
          onPress={() => {
            dismiss(toast);
            run(action.run());
          }}
        >
          {action.label}
        </Button>
      )}
      <IconButton icon={X} label="Dismiss" onPress={() => dismiss(toast)} />
    </div>
  );
}

export function Toasts(): ReactNode {
  const toasts = useNotices((notices) => notices.toasts);
  return (
    <div className="toasts" role="log" aria-label="Notices" data-react-aria-top-layer>
      {toasts.map((toast) => (
        <ToastView key={toast.message} toast={toast} />
      ))}
    </div>
  );
}
