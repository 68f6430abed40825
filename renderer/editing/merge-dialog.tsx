import { useState, type ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Dialog, openDialog } from '../controls/dialog.tsx';
import { SelectField, TextField } from '../controls/fields.tsx';
import { withUndo } from '../library/undo.ts';
import { counted } from '../words.ts';
import './editing.css';

/** What the other spellings most likely share: "Bach" of "J.S. Bach (1685-1750)", and of "Bach, Johann Sebastian". */
function surnameOf(name: string): string {
  return (
    name
      .split(/[,(]/)[0]
      .match(/\p{L}{2,}/gu)
      ?.at(-1) ?? name
  );
}

function MergeDialog({ name, close }: { name: string; close: () => void }): ReactNode {
  const [words, setWords] = useState(surnameOf(name));
  const [other, setOther] = useState<string>();
  const [keepsThis, setKeepsThis] = useState(true);
  const { data } = useAnswer(
    queries.library.people,
    { words, sort: 'albums', descending: true, limit: 30 },
    { keepPrevious: true },
  );
  const found = data?.items.filter((person) => person.name !== name);

  async function merge(): Promise<void> {
    const [from, into] = keepsThis ? [other!, name] : [name, other!];
    await withUndo(`“${from}” is now part of “${into}”.`, api.library.mergePeople({ from, into }));
    close();
  }

  return (
    <Dialog
      title={`Merge with ${name}`}
      submit={{ label: 'Merge', disabled: !other, run: merge }}
      footer={<span className="foot-note">No file is changed.</span>}
    >
      <TextField label="Find the other name" value={words} onChange={setWords} maxLength={200} autoFocus />
      <div className="choices" role="radiogroup" aria-label="The other name">
        {found?.map((person) => (
          <label key={person.name}>
            <input type="radio" name="other" checked={person.name === other} onChange={() => setOther(person.name)} />
            <span className="clipped">{person.name}</span>
            <span className="note">{counted(person.albumCount, 'album')}</span>
          </label>
        ))}
        {found?.length === 0 && <p className="note">No other name has these words.</p>}
      </div>
      {other && (
        <SelectField
          label="Show both as"
          value={keepsThis}
          options={[
            [true, name],
            [false, other],
          ]}
          onChange={setKeepsThis}
        />
      )}
    </Dialog>
  );
}

export function mergePerson(name: string): Promise<void> {
  return openDialog((close) => <MergeDialog name={name} close={close} />);
}
