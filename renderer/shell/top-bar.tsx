import { ChevronLeft, ChevronRight, Keyboard, Menu, Search, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { IconButton } from '../controls/button.tsx';
import { Progress } from '../controls/feedback.tsx';
import { go, replace, usePlace } from '../state/router.ts';
import { isLocal, useServer } from '../state/server.ts';
import { togglePanel } from '../state/view.ts';
import { focusFirstResult, focusSearch } from './focus.ts';
import { JobsButton } from './jobs.tsx';
import { showShortcuts } from './shortcuts.tsx';

function SearchBox(): ReactNode {
  const searching = usePlace((place) => place.screen === 'search');
  const words = usePlace((place) => (searching ? (place.args[0] ?? '') : ''));
  const search = (next: string): void => (searching ? replace : go)('search', next);
  function clear(): void {
    search('');
    focusSearch();
  }
  return (
    <div className="search" role="search">
      <Search aria-hidden />
      <input
        type="search"
        aria-label="Search"
        placeholder="Search"
        maxLength={200}
        spellCheck={false}
        value={words}
        onChange={(event) => search(event.target.value)}
        onKeyDown={(event) => {
          const { key, currentTarget, nativeEvent } = event;
          if (nativeEvent.isComposing) return;
          if (key === 'Escape' && !words) currentTarget.blur();
          if (key !== 'Enter' && key !== 'ArrowDown') return;
          event.preventDefault();
          focusFirstResult();
        }}
      />
      {words ? <IconButton icon={X} label="Clear the search" onPress={clear} /> : <kbd aria-hidden>/</kbd>}
    </div>
  );
}

function ScanStatus(): ReactNode {
  const scan = useServer((server) => server.library.scan);
  if (!scan) return null;
  const [done, found] = [scan.done, scan.found].map((count) => count.toLocaleString('en'));
  return (
    <div className="scan-status" title={scan.current}>
      <div>
        <span className="note clipped">{scan.found > 0 ? `Scanning ${done} of ${found}` : 'Looking for music'}</span>
        <Progress label="Scan" fraction={scan.found > 0 ? scan.done / scan.found : undefined} />
      </div>
      <IconButton icon={X} label="Cancel the scan" onPress={() => api.library.cancelScan()} />
    </div>
  );
}

export function TopBar(): ReactNode {
  const canGoBack = usePlace((place) => place.index > 0);
  const canGoForward = usePlace((place) => place.index < place.lastIndex);
  return (
    <header className="top-bar">
      <IconButton icon={Menu} label="Menu" className="drawer-button" onPress={() => togglePanel('drawer')} />
      <IconButton icon={ChevronLeft} label="Back" disabled={!canGoBack} onPress={() => history.back()} />
      <IconButton
        icon={ChevronRight}
        label="Forward"
        className="forward-button"
        disabled={!canGoForward}
        onPress={() => history.forward()}
      />
      <SearchBox />
      <ScanStatus />
      {isLocal() && <JobsButton />}
      <IconButton icon={Keyboard} label="Keyboard shortcuts" className="help-button" onPress={showShortcuts} />
    </header>
  );
}
