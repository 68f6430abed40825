import type { ReactNode } from 'react';
import { Toolbar } from 'react-aria-components';
import './letter-index.css';

/** Where the rows that sort under one letter begin. */
export interface Letter {
  letter: string;
  offset: number;
}

interface LetterIndexProps {
  letters: Letter[] | undefined;
  /** The row at the top of the screen. */
  row: number;
  onJump: (offset: number) => void;
}

/** A rail of letters beside a long list. It is one stop for Tab, and the arrows move along it. */
export function LetterIndex({ letters, row, onJump }: LetterIndexProps): ReactNode {
  if (!letters || letters.length < 2) return null;
  const current = letters.findLast(({ offset }) => offset <= row);
  return (
    <div className="letter-rail">
      <Toolbar className="letter-index" aria-label="A to Z" orientation="vertical">
        {letters.map((entry) => (
          <button
            key={entry.offset}
            type="button"
            aria-current={entry === current}
            onClick={() => onJump(entry.offset)}
          >
            {entry.letter}
          </button>
        ))}
      </Toolbar>
    </div>
  );
}
