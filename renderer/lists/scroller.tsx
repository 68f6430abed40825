import { useVirtualizer, type VirtualItem } from '@tanstack/react-virtual';
import { createContext, use, useCallback, useLayoutEffect, useState, type ReactNode } from 'react';
import { scrollPositions } from '../state/router.ts';

/** Room for a list's header, which stays at the top. */
const SCROLL_PADDING = 40;

const ScrollElement = createContext<HTMLElement | null>(null);

/** Goes back to `top` as soon as the content is tall enough, unless the user scrolls first. */
function restore(element: HTMLElement, top: number): () => void {
  const growth = new ResizeObserver(() => {
    element.scrollTop = top;
    if (element.scrollTop >= top - 1) growth.disconnect();
  });
  growth.observe(element.firstElementChild!);
  for (const type of ['wheel', 'pointerdown', 'keydown'])
    element.addEventListener(type, () => growth.disconnect(), { once: true, passive: true });
  return () => growth.disconnect();
}

interface ScrollerProps {
  className: string;
  /** The entry of the history whose position it keeps. */
  historyIndex?: number;
  children: ReactNode;
}

/** A scrolling area. Any number of virtual lists inside it share its one scroll bar. */
export function Scroller({ className, historyIndex, children }: ScrollerProps): ReactNode {
  const [element, setElement] = useState<HTMLElement | null>(null);
  useLayoutEffect(() => {
    const top = historyIndex === undefined ? undefined : scrollPositions.get(historyIndex);
    return element && top ? restore(element, top) : undefined;
  }, [element, historyIndex]);
  return (
    <div
      className={`scroller ${className}`}
      ref={setElement}
      tabIndex={-1}
      onScroll={(event) =>
        historyIndex !== undefined && scrollPositions.set(historyIndex, event.currentTarget.scrollTop)
      }
    >
      <div>{element && <ScrollElement value={element}>{children}</ScrollElement>}</div>
    </div>
  );
}

interface VirtualRows {
  /** Those on screen, with `start` counted from the top of the list. */
  visible: VirtualItem[];
  height: number;
  /** The first that is not scrolled away. */
  top: number;
  reveal(index: number, align?: 'auto' | 'start' | 'center'): void;
}

/** Lays out `count` rows in `list`. `layoutKey` must change whenever `heightOf` does. */
export function useVirtualRows(
  list: HTMLElement | null,
  count: number,
  heightOf: (index: number) => number,
  layoutKey: string | number,
): VirtualRows {
  const scroller = use(ScrollElement)!;
  const [top, setTop] = useState(0);
  useLayoutEffect(() => {
    if (!list) return undefined;
    const content = scroller.firstElementChild!;
    const layout = new ResizeObserver(() =>
      setTop(Math.round(list.getBoundingClientRect().top - content.getBoundingClientRect().top)),
    );
    layout.observe(content);
    layout.observe(list);
    return () => layout.disconnect();
  }, [list, scroller]);

  // oxlint-disable-next-line react/incompatible-library -- the React Compiler is not used
  const virtualizer = useVirtualizer({
    count,
    getScrollElement: () => scroller,
    initialOffset: () => scroller.scrollTop,
    estimateSize: heightOf,
    // A new function here is what makes it measure the rows again.
    getItemKey: useCallback((index: number) => `${layoutKey}:${index}`, [layoutKey]),
    scrollMargin: top,
    scrollPaddingStart: SCROLL_PADDING,
    scrollPaddingEnd: 8,
    overscan: Math.ceil(400 / heightOf(0)),
    useFlushSync: false,
  });
  return {
    visible: virtualizer.getVirtualItems().map((item) => ({ ...item, start: item.start - top })),
    height: virtualizer.getTotalSize(),
    top: virtualizer.getVirtualItemForOffset((virtualizer.scrollOffset ?? 0) + SCROLL_PADDING + 1)?.index ?? 0,
    reveal: (index, align = 'auto') => virtualizer.scrollToIndex(index, { align }),
  };
}
