import { Check, ChevronRight, Ellipsis, type LucideIcon } from 'lucide-react';
import type { HTMLAttributes, KeyboardEvent, MouseEvent, ReactNode } from 'react';
import { Button, Menu, MenuItem, MenuTrigger, Popover, Separator, SubmenuTrigger } from 'react-aria-components';
import { create } from 'zustand';
import { run } from '../state/notices.ts';
import { IconButton } from './button.tsx';
import './overlays.css';

interface Command {
  label: string;
  icon?: LucideIcon;
  run?: () => unknown;
  /** For a switch, or for one of several choices. */
  checked?: boolean;
  submenu?: MenuGroups;
}

/** Groups of commands, drawn with a line between them. Whatever is not a command is left out. */
export type MenuGroups = (Command | false | undefined)[][];

interface Point {
  x: number;
  y: number;
}

const useMenu = create<{ open: (Point & { id: number; groups: MenuGroups }) | null }>(() => ({ open: null }));

let lastId = 0;

export function openMenu(at: Point, groups: MenuGroups | Promise<MenuGroups>): void {
  run(Promise.resolve(groups).then((ready) => useMenu.setState({ open: { ...at, id: ++lastId, groups: ready } })));
}

export function below(element: Element): Point {
  const { left, bottom } = element.getBoundingClientRect();
  return { x: left, y: bottom };
}

/** Takes over a right click. */
export function atPointer(event: MouseEvent): Point {
  event.preventDefault();
  return { x: event.clientX, y: event.clientY };
}

function Commands({ at, groups }: { at: Point; groups: MenuGroups }): ReactNode {
  const filled = groups.map((group) => group.filter((command) => !!command)).filter((group) => group.length > 0);
  return (
    <Menu className="menu" autoFocus="first">
      {filled.flatMap((group, groupIndex) => [
        groupIndex > 0 && <Separator key={groupIndex} />,
        ...group.map(({ label, icon: Icon, run: act, submenu, checked }, index) => {
          const key = `${groupIndex}.${index}`;
          // A phone has no room beside a menu, so a submenu takes its place.
          const inPlace = submenu && matchMedia('(width < 760px)').matches;
          const action = inPlace ? () => openMenu(at, submenu) : act && (() => run(act()));
          const item = (
            <MenuItem key={key} textValue={label} onAction={action}>
              {Icon && <Icon aria-hidden />}
              <span className="clipped">{label}</span>
              {checked && <Check role="img" aria-label="on" />}
              {submenu && <ChevronRight aria-hidden />}
            </MenuItem>
          );
          if (!submenu || inPlace) return item;
          return (
            <SubmenuTrigger key={key}>
              {item}
              <Popover className="popover" offset={2} crossOffset={-5}>
                <Commands at={at} groups={submenu} />
              </Popover>
            </SubmenuTrigger>
          );
        }),
      ])}
    </Menu>
  );
}

export function MenuHost(): ReactNode {
  const open = useMenu((menu) => menu.open);
  if (!open) return null;
  return (
    <MenuTrigger isOpen onOpenChange={() => useMenu.setState({ open: null })}>
      <Button className="menu-anchor" aria-label="Actions" style={{ left: open.x, top: open.y }} excludeFromTabOrder />
      <Popover className="popover" placement="bottom start" offset={4}>
        <Commands key={open.id} at={open} groups={open.groups} />
      </Popover>
    </MenuTrigger>
  );
}

interface MenuButtonProps {
  label?: string;
  menu: () => MenuGroups | Promise<MenuGroups>;
  tabIndex?: number;
}

export function MenuButton({ label = 'More actions', menu, tabIndex }: MenuButtonProps): ReactNode {
  return (
    <IconButton
      icon={Ellipsis}
      label={label}
      aria-haspopup="menu"
      tabIndex={tabIndex}
      onPress={(event) => openMenu(below(event.currentTarget), menu())}
    />
  );
}

export function isMenuKey(event: KeyboardEvent): boolean {
  return event.key === 'ContextMenu' || (event.key === 'F10' && event.shiftKey) || event.key === '.';
}

/** Properties that give a link a menu, on a right click and from the keyboard. */
export function withMenu(menu: () => MenuGroups | Promise<MenuGroups>): HTMLAttributes<HTMLElement> {
  return {
    onContextMenu: (event) => openMenu(atPointer(event), menu()),
    onKeyDown(event) {
      if (!isMenuKey(event)) return;
      event.preventDefault();
      openMenu(below(event.currentTarget), menu());
    },
  };
}
