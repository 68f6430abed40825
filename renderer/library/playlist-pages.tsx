import { FileUp, ListMusic, Plus, Sparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Playlist, TrackSelection } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Button } from '../controls/button.tsx';
import { Backdrop, Mosaic } from '../controls/cover.tsx';
import { Empty, Pending } from '../controls/feedback.tsx';
import { MenuButton } from '../controls/menu.tsx';
import { editSmartPlaylist } from '../editing/smart-playlist-dialog.tsx';
import { CardGrid } from '../lists/card-grid.tsx';
import type { RowEditing } from '../lists/row-list.tsx';
import { rowsOf, useRows } from '../lists/rows.ts';
import { sizeOf, type Span } from '../lists/spans.ts';
import { Hero, PageHead } from '../shell/page.tsx';
import { href } from '../state/router.ts';
import { isLocal } from '../state/server.ts';
import { counted, dotted, duration } from '../words.ts';
import { PlayButtons } from './parts.tsx';
import { importPlaylist, playlistMenu, usePlaylists } from './playlist-actions.ts';
import { TrackList } from './track-list.tsx';
import { createPlaylist } from './track-menu.ts';
import { BrowseFirst } from './track-pages.tsx';
import { withUndo } from './undo.ts';

const artOf = ({ coverIds, rules }: Playlist): ReactNode => (
  <Mosaic ids={coverIds} size={256} icon={rules ? Sparkles : ListMusic} />
);
const sizeInWords = ({ trackCount, seconds }: Playlist): string =>
  dotted(counted(trackCount, 'track'), seconds > 0 && duration(seconds));

export function PlaylistsPage(): ReactNode {
  const { data: playlists, error } = usePlaylists();
  if (!playlists) return <Pending error={error} />;
  const ways = (
    <>
      <Button icon={Plus} onPress={() => createPlaylist()}>
        New playlist
      </Button>
      <Button icon={Sparkles} onPress={() => editSmartPlaylist({})}>
        New smart playlist
      </Button>
      {isLocal() && (
        <Button icon={FileUp} onPress={importPlaylist}>
          Import
        </Button>
      )}
    </>
  );
  return (
    <>
      <PageHead title="Playlists">{playlists.length > 0 && ways}</PageHead>
      {playlists.length === 0 ? (
        <Empty
          icon={ListMusic}
          title="No playlists yet"
          text="Fill one by hand, let rules fill it for you, or bring in a playlist file from another player."
        >
          {ways}
        </Empty>
      ) : (
        <CardGrid
          label="Playlists"
          rows={rowsOf(playlists)}
          lineCount={1}
          card={(playlist) => ({
            href: href('playlist', playlist.id),
            art: artOf(playlist),
            title: playlist.name,
            lines: [dotted(playlist.rules && 'Smart', sizeInWords(playlist))],
            tracks: { kind: 'playlist', id: playlist.id },
          })}
          menu={([playlist]) => playlistMenu(playlist)}
        />
      )}
    </>
  );
}

export function PlaylistPage({ id }: { id: number }): ReactNode {
  const { data: playlist, error } = useAnswer(queries.playlists.get, { id });
  const rows = useRows(queries.playlists.entries, { id });
  if (!playlist) return <Pending error={error} />;

  const whole: TrackSelection = { kind: 'playlist', id };
  const idsAt = async (spans: Span[]): Promise<number[]> => (await rows.read(spans)).map(({ entryId }) => entryId);
  const editing: RowEditing = {
    remove: async (spans) =>
      withUndo(
        `Removed ${counted(sizeOf(spans), 'track')} from “${playlist.name}”.`,
        api.playlists.remove({ id, entryIds: await idsAt(spans) }),
      ),
    move: async (spans, before) => api.playlists.move({ id, entryIds: await idsAt(spans), before }),
    insert: (selection, before) => api.playlists.add({ id, selection, before }),
  };
  const text = playlist.rules
    ? 'No track meets its rules yet. Tracks join by themselves once they do.'
    : 'Drag albums or tracks to its name in the sidebar, or choose “Add to playlist” in their menu.';
  return (
    <>
      <Backdrop id={playlist.coverIds[0]} />
      <Hero
        art={artOf(playlist)}
        kind={playlist.rules ? 'Smart playlist' : 'Playlist'}
        title={playlist.name}
        facts={sizeInWords(playlist)}
      >
        {playlist.trackCount > 0 && <PlayButtons selection={whole} />}
        {playlist.rules && (
          <Button icon={Sparkles} onPress={() => editSmartPlaylist(playlist)}>
            Edit the rules
          </Button>
        )}
        <MenuButton label="Playlist actions" menu={() => playlistMenu(playlist)} />
      </Hero>
      {rows.total === 0 ? (
        <BrowseFirst icon={ListMusic} title="It is empty" text={text} />
      ) : (
        <TrackList
          label="Tracks"
          rows={rows}
          trackOf={({ track }) => track}
          whole={whole}
          headings={new Map()}
          editing={playlist.rules ? undefined : editing}
        />
      )}
    </>
  );
}
