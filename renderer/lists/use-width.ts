import { useLayoutEffect, useState } from 'react';

/** 0 until the element has been laid out. */
export function useWidth(element: Element | null): number {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    if (!element) return undefined;
    // Waiting for the next frame keeps the layout that follows from feeding back into the observer.
    const observer = new ResizeObserver(() => requestAnimationFrame(() => setWidth(element.clientWidth)));
    observer.observe(element);
    return () => observer.disconnect();
  }, [element]);
  return width;
}
