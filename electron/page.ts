/** Where the page comes from, and all that it is not allowed to do. */
import { app, protocol, session } from 'electron';
import type { App } from '../core/app/app.ts';
import { answerAsset, refusal } from '../core/api/server/assets.ts';

const SCHEME = 'onebit';
export const PAGE_URL = `${SCHEME}://app/`;

export function isOwnPage(url: string | undefined): boolean {
  return url?.split('#')[0] === PAGE_URL;
}

/** Must be called before Electron is ready. */
export function confinePages(): void {
  // An AppImage passes this switch where it has no user namespaces. Undoing it half-way leaves the window blank.
  if (!app.commandLine.hasSwitch('no-sandbox')) app.enableSandbox();
  // A session fetches a dictionary for each of these, even if no page checks its spelling.
  app.on('session-created', (made) => made.setSpellCheckerLanguages([]));
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
  app.on('web-contents-created', (_event, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.on('will-frame-navigate', (event) => {
      if (!isOwnPage(event.url)) event.preventDefault();
    });
  });
}

function isPermitted(permission: string, url: string | undefined): boolean {
  return permission === 'clipboard-sanitized-write' && isOwnPage(url);
}

export function servePage(onebit: App): void {
  const { defaultSession } = session;
  defaultSession.setPermissionCheckHandler((_page, permission, _origin, { requestingUrl }) =>
    isPermitted(permission, requestingUrl),
  );
  defaultSession.setPermissionRequestHandler((_page, permission, answer, { requestingUrl }) =>
    answer(isPermitted(permission, requestingUrl)),
  );
  protocol.handle(SCHEME, async ({ url }) => {
    const answer = url.startsWith(PAGE_URL) ? await answerAsset(onebit, new URL(url)) : refusal(404, 'No such host.');
    return new Response(answer.body, answer);
  });
}
