import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button, IconButton } from '../controls/button.tsx';
import { below, openMenu, type MenuGroups } from '../controls/menu.tsx';

interface SelectionBarProps {
  text: string;
  menu: () => Promise<MenuGroups>;
  onClear: () => void;
}

export function SelectionBar({ text, menu, onClear }: SelectionBarProps): ReactNode {
  return (
    <div className="selection-dock">
      <div className="selection-bar">
        <span role="status">{text} selected</span>
        <Button kind="primary" aria-haspopup="menu" onPress={(event) => openMenu(below(event.currentTarget), menu())}>
          Actions
        </Button>
        <IconButton icon={X} label="Clear the selection" onPress={onClear} />
      </div>
    </div>
  );
}
