import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Catalogue } from '../../core/library/catalogue/catalogue.ts';
import { mpdCalls } from '../../core/library/mpd/calls.ts';
import { USUAL_TAGS } from '../../core/library/mpd/types.ts';
import { libraryRig } from '../support/library-rig.ts';
import { scratchFolder } from '../support/scratch.ts';
import { generatedTracks, storeTracks } from '../support/stored-library.ts';

async function everything(calls) {
  const listing = calls.mpdWrite(await calls.mpdBrowse('', { deep: true, dated: true }), USUAL_TAGS);
  return [Buffer.from(listing).toString(), await calls.mpdList({ kind: 'and', filters: [] }, ['Artist', 'Album'])];
}

test("after each change, the MPD server's songs are those that it would read afresh", async (context) => {
  const { library, music } = libraryRig(context);
  const { store } = library;
  const tracks = generatedTracks(1200);
  const retitled = tracks.slice(100, 130).map((track) => ({ ...track, tags: { ...track.tags, title: 'Anew' } }));
  const changes = [
    () => library.addFolder(music),
    () => storeTracks(store, music, tracks.slice(40)),
    () => storeTracks(store, music, tracks),
    () => storeTracks(store, music, retitled),
    () =>
      Catalogue.change(store, (catalogue) => {
        for (const track of store.all('SELECT id, folderId FROM tracks WHERE id % 200 = 0')) catalogue.depart(track);
      }),
    () => library.addFolder(scratchFolder()),
  ];
  const running = mpdCalls(store, () => false);
  for (const change of changes) {
    await Promise.resolve(change());
    store.write(() => store.run('UPDATE state SET generation = generation + 1'));
    assert.deepEqual(await everything(running), await everything(mpdCalls(store, () => false)), String(change));
  }
});
