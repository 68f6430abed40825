import { useRef, type ComponentProps, type ReactNode } from 'react';
import { Dialog, Popover } from 'react-aria-components';
import './overlays.css';

interface FlyoutProps {
  label: string;
  open: boolean;
  onOpenChange: (open: boolean) => void;
  placement: 'top start' | 'top end' | 'bottom end';
  /** Draws the button that opens it, which must take these properties. */
  trigger: (props: ComponentProps<'button'>) => ReactNode;
  children: ReactNode;
}

/** A small panel that opens from a button. */
export function Flyout({ label, open, onOpenChange, placement, trigger, children }: FlyoutProps): ReactNode {
  const anchor = useRef<HTMLSpanElement>(null);
  return (
    <>
      <span className="flyout-anchor" ref={anchor}>
        {trigger({ 'aria-haspopup': 'dialog', 'aria-expanded': open, onClick: () => onOpenChange(!open) })}
      </span>
      <Popover
        className="popover"
        triggerRef={anchor}
        isOpen={open}
        onOpenChange={onOpenChange}
        placement={placement}
        offset={10}
      >
        <Dialog className="flyout" aria-label={label}>
          {children}
        </Dialog>
      </Popover>
    </>
  );
}
