/** Who may do what. Every way in calls the API, and every route of the API asks this table. */

/**
 * `local` is the app's window, or the holder of the server's own token. `mpris` is the listener's own desktop.
 * A `remote` is a paired device on the network, and `mpd` an MPD client.
 */
export type Caller = 'local' | 'mpris' | 'remote' | 'mpd';

const ANYONE: Caller[] = ['local', 'mpris', 'remote', 'mpd'];
const THIS_COMPUTER: Caller[] = ['local', 'mpris'];
/** For whatever names a path, changes files or music folders, opens a port, or could send a DAC the wrong format. */
const OWNER: Caller[] = ['local'];

function allow(callers: Caller[], group: string, routes: string): [string, Caller[]][] {
  return routes.split(/\s+/).map((route) => [`${group}.${route}`, callers]);
}

export const RIGHTS: ReadonlyMap<string, Caller[]> = new Map([
  ...allow(ANYONE, 'app', 'about events updateSettings'),
  ...allow(OWNER, 'app', 'addDemoAlbum doctor setNetworkOutputs'),

  ...allow(ANYONE, 'player', 'status play pause resume stop next previous seek setVolume setOrder meters listen'),
  ...allow(ANYONE, 'player', 'setStopAfterCurrent setSleepTimer setContinueSimilar'),
  ...allow(THIS_COMPUTER, 'player', 'playPaths'),
  ...allow(ANYONE, 'queue', 'page keys indexOf jump remove move clear undo saveAsPlaylist'),

  ...allow(ANYONE, 'library', 'status facets search albums album tracks tracksById folder history problems'),
  ...allow(ANYONE, 'library', 'artists artist composers composer work genres musicFolders scan cancelScan'),
  ...allow(ANYONE, 'library', 'rate favourTracks favourAlbums clearHistory'),
  ...allow(ANYONE, 'library', 'home index labels people person albumFiles lyrics'),
  ...allow(ANYONE, 'library', 'undoable undo mergePeople unmergePerson splitAlbum joinAlbums resetGrouping'),
  ...allow(OWNER, 'library', 'addFolder removeFolder forgetUnavailable backup restore import'),
  ...allow(ANYONE, 'playlists', 'list get entries create update delete add remove move'),
  ...allow(OWNER, 'playlists', 'import export'),
  ...allow(ANYONE, 'tags', 'read edits'),
  ...allow(OWNER, 'tags', 'edit undo'),
  ...allow(ANYONE, 'analysis', 'track album'),
  ['export', OWNER],
  ...allow(OWNER, 'jobs', 'watch export measure cancel dismiss'),
  ...allow(OWNER, 'files', 'browse'),

  ...allow(ANYONE, 'outputs', 'list select updateSound exportProfile'),
  ...allow(OWNER, 'outputs', 'updateProfile forgetProfile importProfile inputs testBitPerfect setDeviceVolume'),
  ...allow(OWNER, 'setup', 'start answer cancel'),
  ...allow(ANYONE, 'equaliser', 'response parse'),
  ...allow(ANYONE, 'sound', 'update mute headroom filterCurves savePreset usePreset deletePreset lighter lighten'),
  ...allow(OWNER, 'sound', 'loadFilter loadEq'),

  ...allow(OWNER, 'remote', 'status watch setEnabled pair revoke'),
  ...allow(OWNER, 'mpd', 'status configure'),
]);

export function mayCall(caller: Caller, route: string): boolean {
  return (RIGHTS.get(route) ?? OWNER).includes(caller);
}
