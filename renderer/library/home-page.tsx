import type { ReactNode } from 'react';
import { PageHead, Section } from '../shell/page.tsx';
import { AlbumGrid, useAlbums } from './album-grid.tsx';

export function HomePage(): ReactNode {
  const played = useAlbums({ filter: { minPlays: 1 }, sort: 'played', descending: true });
  const added = useAlbums({ sort: 'added', descending: true });
  return (
    <>
      <PageHead title="Home" />
      {!!played.total && (
        <Section title="Go on listening">
          <AlbumGrid label="Go on listening" rows={played} lineLimit={1} />
        </Section>
      )}
      <Section title="Recently added">
        <AlbumGrid label="Recently added" rows={added} lineLimit={2} />
      </Section>
    </>
  );
}
