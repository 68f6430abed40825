import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Configuration, FileAssociation } from 'electron-builder';
import { APP_ID } from '../../electron/identity.ts';
import { ELECTRON_PACKAGE } from '../electron-binary.ts';
import { NOTICES_FILE } from '../notices.ts';

const ENTITLEMENTS = join(import.meta.dirname, 'entitlements.mac.plist');

/** Windows makes an installed association the default, so only DSD's own types are claimed everywhere. */
const DSD_TYPES: FileAssociation[] = [
  { ext: 'dsf', name: 'Onebit.dsf', description: 'DSD recording', mimeType: 'audio/x-dsf', role: 'Viewer' },
  { ext: 'dff', name: 'Onebit.dff', description: 'DSD recording', mimeType: 'audio/x-dff', role: 'Viewer' },
];

/** What "Open With" offers on macOS and Linux. */
const OTHER_TYPES = {
  flac: 'audio/flac',
  wv: 'audio/x-wavpack',
  wav: 'audio/x-wav',
  aiff: 'audio/x-aiff',
  m4a: 'audio/mp4',
  mp3: 'audio/mpeg',
  ogg: 'audio/ogg',
  opus: 'audio/x-opus+ogg',
  cue: 'application/x-cue',
  m3u: 'audio/x-mpegurl',
  pls: 'audio/x-scpls',
  xspf: 'application/xspf+xml',
  wpl: 'application/vnd.ms-wpl',
};

/** Paths are relative to the staged app. Signing and notarising follow electron-builder's environment variables. */
export function configuration(output: string): Configuration {
  const { CSC_LINK, CSC_NAME, ONEBIT_HOMEPAGE, ONEBIT_UPDATE_FEED } = process.env;
  const electron = JSON.parse(readFileSync(join(ELECTRON_PACKAGE, 'package.json'), 'utf8')) as { version: string };
  return {
    appId: APP_ID,
    copyright: 'Copyright © The Onebit authors',
    electronVersion: electron.version,
    electronLanguages: ['en', 'en-US'],
    artifactName: 'Onebit-${version}-${os}-${arch}.${ext}',
    directories: { output, buildResources: 'resources' },
    publish: null,
    // A deb must name a home page.
    extraMetadata: { homepage: ONEBIT_HOMEPAGE || 'about:blank', updateFeed: ONEBIT_UPDATE_FEED || undefined },
    // The default runtime of an AppImage needs FUSE 2, which distributions no longer install.
    toolsets: { appimage: '1.0.3' },

    // The staged packages are taken as they are: nothing is installed, collected or rebuilt.
    beforeBuild: () => Promise.resolve(false),
    files: ['package.json', 'bin', 'dist', { from: 'node_modules', to: 'node_modules' }],
    // Threads, the helper processes and native code all need real files, and so does whatever they import.
    asarUnpack: ['**/*'],
    extraResources: ['LICENSE', { from: `dist/${NOTICES_FILE}`, to: NOTICES_FILE }],
    electronFuses: {
      // Sound drivers run in a child process, which is this same executable as Node.
      runAsNode: true,
      enableNodeOptionsEnvironmentVariable: false,
      enableNodeCliInspectArguments: false,
      enableEmbeddedAsarIntegrityValidation: true,
      onlyLoadAppFromAsar: true,
      grantFileProtocolExtraPrivileges: false,
      // Setting a fuse breaks Electron's own signature, and a pull request's build is not signed again.
      resetAdHocDarwinSignature: process.platform === 'darwin',
    },
    fileAssociations: DSD_TYPES,

    mac: {
      target: 'dmg',
      category: 'public.app-category.music',
      // Apple Silicon runs nothing unsigned, so with no certificate the signature is ad hoc.
      ...(CSC_LINK || CSC_NAME ? {} : { identity: '-' }),
      minimumSystemVersion: '13.0',
      hardenedRuntime: true,
      entitlements: ENTITLEMENTS,
      entitlementsInherit: ENTITLEMENTS,
      fileAssociations: [
        { ext: [...Object.keys(OTHER_TYPES), 'aif', 'm3u8', 'iso'], name: 'Music', role: 'Viewer', rank: 'Alternate' },
      ],
      extendInfo: {
        NSMicrophoneUsageDescription: 'The bit-perfect test listens to a loopback input.',
        NSLocalNetworkUsageDescription:
          'Onebit plays to streamers, and lets paired devices control it, if you switch that on.',
        NSRemovableVolumesUsageDescription: 'Onebit reads the music folders that you keep on this disk.',
        NSNetworkVolumesUsageDescription: 'Onebit reads the music folders that you keep on this share.',
      },
    },
    win: { target: 'nsis' },
    // File associations need an install for all users.
    nsis: { oneClick: false, perMachine: true, allowToChangeInstallationDirectory: true },
    linux: {
      target: ['AppImage', 'deb'],
      category: 'AudioVideo;Audio;Player',
      maintainer: 'The Onebit authors',
      mimeTypes: Object.values(OTHER_TYPES),
      // `onebit` is the name of the command line.
      executableName: 'onebit-app',
      // Wayland's portal gives the media keys only to an app whose id is the name of an installed menu entry.
      syncDesktopName: true,
    },
    // Its launcher turns the sandbox off by itself, and only where there can be none.
    appImage: { executableArgs: [] },
    // electron-builder's own list leaves out ALSA.
    deb: {
      depends: [
        'libasound2t64 | libasound2',
        'libgtk-3-0',
        'libgbm1',
        'libnss3',
        'libxtst6',
        'libatspi2.0-0',
        'xdg-utils',
      ],
    },
  };
}
