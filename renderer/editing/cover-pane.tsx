import { ImagePlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../controls/button.tsx';
import { Cover } from '../controls/cover.tsx';
import { chooseUpload, readUpload, type Upload } from '../controls/files.ts';
import { run } from '../state/notices.ts';

/** Undefined keeps the cover, and null removes it. */
export type NewCover = Upload | null | undefined;

interface CoverPaneProps {
  oldId: string | null;
  cover: NewCover;
  onChange: (cover: NewCover) => void;
}

export function CoverPane({ oldId, cover, onChange }: CoverPaneProps): ReactNode {
  return (
    <div
      className="cover-pane"
      onDragOver={(event) => event.preventDefault()}
      onDrop={(event) => {
        event.preventDefault();
        const [file] = event.dataTransfer.files;
        if (file) run(readUpload(file).then(onChange));
      }}
    >
      {cover ? (
        <span className="cover">
          <img src={`data:image/jpeg;base64,${cover.base64}`} alt="The new cover" />
        </span>
      ) : (
        <Cover id={cover === null ? null : oldId} size={170} icon={ImagePlus} />
      )}
      <p className="note" role="status">
        {cover?.fileName ??
          (cover === null ? 'The embedded cover will be removed.' : 'Drop a picture here to change the cover.')}
      </p>
      <Button onPress={async () => onChange((await chooseUpload('image/jpeg,image/png')) ?? cover)}>
        Choose a cover…
      </Button>
      <Button kind="quiet" onPress={() => onChange(cover === undefined ? null : undefined)}>
        {cover === undefined ? 'Remove the cover' : 'Keep the old cover'}
      </Button>
    </div>
  );
}
