import { useState, type DragEvent, type HTMLAttributes } from 'react';
import type { TrackSelection } from '../../core/library/types.ts';
import { run } from '../state/notices.ts';
import type { Span } from './spans.ts';

const DRAG_TYPE = 'application/x-onebit-tracks';

interface Dragged {
  label: string;
  /** Left out where the rows can only be moved within their own list. */
  tracks?: () => Promise<TrackSelection>;
  from?: { listId: string; spans: Span[] };
}

/** A drag never leaves the window, so its load is kept here and not in the DataTransfer. */
let dragged: Dragged | undefined;

export function startDrag(event: DragEvent, load: Dragged): void {
  dragged = load;
  event.dataTransfer.clearData();
  event.dataTransfer.setData(DRAG_TYPE, load.label);
  event.dataTransfer.effectAllowed = 'copyMove';
  const tag = Object.assign(document.createElement('div'), { className: 'drag-tag', textContent: load.label });
  document.body.append(tag);
  event.dataTransfer.setDragImage(tag, -8, -8);
  setTimeout(() => tag.remove());
}

export function draggedBy(event: DragEvent): Dragged | undefined {
  return event.dataTransfer.types.includes(DRAG_TYPE) ? dragged : undefined;
}

/** Properties that let an element take dragged tracks. */
export function useTrackDrop(
  onDrop: ((selection: TrackSelection) => Promise<unknown>) | undefined,
): HTMLAttributes<HTMLElement> & { 'data-drop'?: boolean } {
  const [over, setOver] = useState(false);
  if (!onDrop) return {};
  return {
    'data-drop': over || undefined,
    onDragOver(event) {
      // A list inside this element may have claimed it.
      const takes = !event.defaultPrevented && draggedBy(event)?.tracks !== undefined;
      if (takes) event.preventDefault();
      setOver(takes);
    },
    onDragLeave: () => setOver(false),
    onDrop(event) {
      setOver(false);
      const tracks = draggedBy(event)?.tracks;
      if (!tracks || event.defaultPrevented) return;
      event.preventDefault();
      run(tracks().then(onDrop));
    },
  };
}
