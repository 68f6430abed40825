import { X } from 'lucide-react';
import { createContext, use, useRef, useState, type ReactNode } from 'react';
import { Dialog as AriaDialog, Heading, Modal, ModalOverlay } from 'react-aria-components';
import { create } from 'zustand';
import { messageOf, notify } from '../state/notices.ts';
import { Button, IconButton } from './button.tsx';
import './overlays.css';

interface OpenDialog {
  id: number;
  content: ReactNode;
  dismiss: () => void;
}

const useDialogs = create<{ open: OpenDialog[] }>(() => ({ open: [] }));
const Dismiss = createContext<() => void>(() => {});
let lastId = 0;

/** Shows a dialog over any that are open. Gives what it is closed with, or undefined if it is dismissed. */
export function openDialog<T = void>(render: (close: (result?: T) => void) => ReactNode): Promise<T | undefined> {
  return new Promise((resolve) => {
    const id = ++lastId;
    const close = (result?: T): void => {
      useDialogs.setState(({ open }) => ({ open: open.filter((dialog) => dialog.id !== id) }));
      resolve(result);
    };
    useDialogs.setState(({ open }) => ({ open: [...open, { id, content: render(close), dismiss: () => close() }] }));
  });
}

export function DialogHost(): ReactNode {
  return useDialogs((dialogs) => dialogs.open).map(({ id, content, dismiss }) => (
    <Dismiss key={id} value={dismiss}>
      {content}
    </Dismiss>
  ));
}

interface DialogProps {
  title: string;
  wide?: boolean;
  children: ReactNode;
  /** The main button, beside Cancel. If `run` fails, the dialog says why and keeps what was typed. */
  submit?: { label: string; run: () => unknown; disabled?: boolean; danger?: boolean };
  /** Something has been typed, so Escape asks before it throws that away. */
  unsaved?: boolean;
  /** Buttons of its own. */
  footer?: ReactNode;
}

export function Dialog({ title, wide, children, submit, unsaved, footer }: DialogProps): ReactNode {
  const dismiss = use(Dismiss);
  const [{ busy, failure }, setProgress] = useState<{ busy?: boolean; failure?: string }>({});

  const [warned, setWarned] = useState(false);
  const form = useRef<HTMLFormElement>(null);
  const tryToClose = (): void => (unsaved && !warned && !busy ? setWarned(true) : dismiss());

  async function send(): Promise<void> {
    if (busy || !submit || submit.disabled) return;
    setProgress({ busy: true });
    try {
      await submit.run();
      setProgress({});
    } catch (error) {
      // The dialog may have been closed while its work went on.
      if (form.current) setProgress({ failure: messageOf(error) });
      else notify({ level: 'error', message: messageOf(error) });
    }
  }

  return (
    <ModalOverlay className="scrim" isOpen onOpenChange={tryToClose}>
      <Modal className={wide ? 'dialog wide' : 'dialog'}>
        <AriaDialog>
          <form
            ref={form}
            onInput={() => setWarned(false)}
            onSubmit={(event) => {
              event.preventDefault();
              void send();
            }}
          >
            <div className="dialog-head">
              <Heading slot="title">{title}</Heading>
              <IconButton icon={X} label="Close" onPress={tryToClose} />
            </div>
            <div className="dialog-body">{children}</div>
            {warned && (
              <p className="callout warn" role="alert">
                Your changes are not saved. Close again to discard them.
              </p>
            )}
            {failure && (
              <p className="callout bad" role="alert">
                {failure}
              </p>
            )}
            {(submit || footer) && (
              <div className="dialog-foot">
                {footer}
                {submit && (
                  <>
                    <Button onPress={dismiss}>Cancel</Button>
                    <Button
                      type="submit"
                      kind={submit.danger ? 'danger' : 'primary'}
                      disabled={submit.disabled}
                      aria-busy={busy}
                    >
                      {submit.label}
                    </Button>
                  </>
                )}
              </div>
            )}
          </form>
        </AriaDialog>
      </Modal>
    </ModalOverlay>
  );
}
