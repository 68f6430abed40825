import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { serveApp } from './served-app.ts';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome', 'chrome.exe'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
];
const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--mute-audio',
];
/** This only ends a hang. */
const TIMEOUT_MS = Number(process.env.ONEBIT_UI_TIMEOUT_MS) || 90_000;

export const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true };

function launchBrowser() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = process.env.ONEBIT_CHROMIUM ?? [...onPath, ...USUAL_PLACES].find((path) => existsSync(path));
  assert.ok(executablePath, 'Chromium was not found. Install it, or name it in ONEBIT_CHROMIUM.');
  return chromium.launch({ executablePath, args: QUIET_FLAGS });
}

/** A window of its own on `url`. `errors` collects what its console reports. `prepare` runs before the page loads. */
export async function openWindow(browser, url, { prepare = async (_page) => {}, ...options } = {}) {
  const context = await browser.newContext({
    viewport: { width: 1360, height: 860 },
    colorScheme: 'dark',
    reducedMotion: 'reduce',
    locale: 'en-GB',
    ...options,
  });
  context.setDefaultTimeout(TIMEOUT_MS);
  const page = await context.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.stack));
  page.on(
    'console',
    (message) => message.type() === 'error' && errors.push(`${message.text()} ${message.location().url}`),
  );
  await prepare(page);
  await page.goto(url);
  await page.getByRole('contentinfo').waitFor();

  const byRole = (role) => (name) => page.getByRole(role, { name, exact: true });
  return {
    page,
    errors,
    button: byRole('button'),
    heading: byRole('heading'),
    dialog: byRole('dialog'),
    toggle: byRole('switch'),
    field: (name) => page.getByRole('dialog').last().getByLabel(name, { exact: true }),
    row: (text, list = 'Tracks') => byRole('grid')(list).getByRole('row').filter({ hasText: text }),
    /** The title of a row, where a click meets no link. */
    track: (title, list = 'Tracks') => byRole('grid')(list).locator('.track-title').getByText(title, { exact: true }),
    card: (title) => page.locator('.cards a').filter({ has: page.getByTitle(title, { exact: true }) }),
    sees: (text) => page.getByText(text).first().waitFor(),
    /** Follows a link in the sidebar. */
    visit: (name) => page.getByRole('navigation', { name: 'Main' }).getByRole('link', { name }).click(),
    /** Chooses from the open menu, and from its submenus. */
    async choose(...names) {
      for (const name of names) await byRole('menuitem')(name).click();
    },
    /** Takes errors that the journey itself must cause out of `errors`. */
    excuse: (pattern) => errors.splice(0, Infinity, ...errors.filter((line) => !pattern.test(line))),
    /** Presses a button that asks for a file, and gives it one. */
    async upload(button, name, buffer) {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), byRole('button')(button).click()]);
      await chooser.setFiles({ name, buffer, mimeType: 'application/octet-stream' });
    },
    /** Fails on any finding of axe, in the dark theme or the light. */
    async assertAccessible() {
      if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
      for (const colorScheme of ['light', 'dark']) {
        await page.emulateMedia({ colorScheme });
        // Only the colours differ between the themes.
        const rules = colorScheme === 'light' ? { runOnly: ['color-contrast'] } : {};
        const { violations } = await page.evaluate(
          (only) => window.axe.run({ resultTypes: ['violations'], ...only }),
          rules,
        );
        const findings = violations

          .flatMap(({ id, nodes }) =>
            nodes.map(({ html, failureSummary }) => `${colorScheme} ${id}: ${html}\n${failureSummary}`),
          );
        assert.deepEqual(findings, []);
      }
    },
  };
}

/**
 * The real server and a browser, for the tests of one file. Each journey gets a fresh window on `screen`, and fails if that
 * window's console reports an error.
 */
export async function startApp({ env = {}, ...options } = {}) {
  const [served, browser] = await Promise.all([
    serveApp({ env: { ONEBIT_BUFFER_MS: '1500', ...env }, ...options }),
    launchBrowser(),
  ]);
  return {
    served,
    browser,
    api: served.api,
    async journey(steps, { url = served.url, screen = 'albums', ...windowOptions } = {}) {
      const ui = await openWindow(browser, `${url}#/${screen}`, windowOptions);
      try {
        await steps(ui);
        assert.deepEqual(ui.errors, []);
      } catch (error) {
        const shown = await ui.page
          .locator('body')
          .ariaSnapshot()
          .catch(() => '');
        throw new Error(
          `${error.message}\nConsole: ${ui.errors.join('\n')}\nThe window showed:\n${shown.slice(-2500)}`,
          { cause: error },
        );
      } finally {
        await ui.page.context().close();
      }
    },
    stop: () => Promise.all([browser.close(), served.stop()]),
  };
}
