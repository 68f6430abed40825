/**
 * A STAND-IN for the `electron` module, for machines that cannot run the real one. It records what the main process
 * asks for, and lets a test raise Electron's events. It proves our side of each exchange, and nothing about Electron.
 */
import { EventEmitter } from 'node:events';

/** What the main process has asked for, and the answers that dialogs will give. */
export const desktop = {
  paths: {},
  schemes: new Map(),
  handlers: new Map(),
  shortcuts: new Map(),
  blockers: new Set(),
  windows: [],
  messages: [],
  revealed: [],
  chosen: [],
  displays: [{ workArea: { x: 0, y: 0, width: 1920, height: 1080 } }],
  switches: new Set(),
  dictionaries: ['en-US'],
  fetched: [],
  opened: [],
  accessibility: { trusted: false, prompts: 0 },
  isWayland: false,
  isFirstInstance: true,
  ready: Promise.withResolvers(),
  isReady: false,
  exited: Promise.withResolvers(),
};

function whenAllowed(isReady, what) {
  if (desktop.isReady !== isReady) throw new Error(`${what} works only ${isReady ? 'after' : 'before'} ready`);
}

/** Emits an event that can be cancelled, and tells whether it was. */
export function raise(emitter, name, fields = {}, ...rest) {
  let prevented = false;
  emitter.emit(name, { ...fields, preventDefault: () => (prevented = true) }, ...rest);
  return prevented;
}

export const app = Object.assign(new EventEmitter(), {
  isPackaged: true,
  commandLine: { appendSwitch() {}, hasSwitch: (name) => desktop.switches.has(name) },
  setAppUserModelId: (id) => (desktop.appUserModelId = id),
  dock: { setMenu: (menu) => (desktop.dockMenu = menu) },
  setPath: (name, path) => (desktop.paths[name] = path),
  async whenReady() {
    await desktop.ready.promise;
    desktop.isReady = true;
    // A new session loads its languages' dictionaries, whatever `spellcheck` says (electron_api_session.cc).
    app.emit('session-created', session.defaultSession);
    desktop.fetched.push(...desktop.dictionaries);
  },
  exit: (code) => desktop.exited.resolve(code),
  quit: () => raise(app, 'before-quit') || app.exit(0),
  enableSandbox() {
    whenAllowed(false, 'enableSandbox');
    // It takes the switch away after the zygote has started with it (electron_api_app.cc), and no page then loads.
    desktop.pagesCrash = desktop.switches.delete('no-sandbox');
    desktop.sandboxed = true;
  },
  requestSingleInstanceLock(data) {
    desktop.instanceData = data;
    return desktop.isFirstInstance;
  },
});

class WebContents extends EventEmitter {
  loading = false;
  /** Stands for the page's `ipcRenderer`. */
  toPage = new EventEmitter();
  isLoading = () => this.loading;
  send = (channel, ...args) => this.toPage.emit(channel, {}, ...args);
  setWindowOpenHandler = (handler) => (this.openWindow = handler);
}

export class BrowserWindow extends EventEmitter {
  static getAllWindows = () => desktop.windows.filter((window) => !window.destroyed);
  static getFocusedWindow = () => null;
  webContents = new WebContents();
  loaded = [];
  visible = false;
  maximised = false;
  destroyed = false;

  constructor(options) {
    super();
    whenAllowed(true, 'BrowserWindow');
    this.options = options;
    this.bounds = { x: options.x ?? 0, y: options.y ?? 0, width: options.width, height: options.height };
    desktop.windows.push(this);
    raise(app, 'web-contents-created', {}, this.webContents);
    raise(app, 'browser-window-created', {}, this);
  }

  async loadURL(url) {
    this.loaded.push(url);
    this.webContents.loading = true;
    await new Promise(setImmediate);
    this.webContents.loading = false;
    if (desktop.pagesCrash) return;
    // On Wayland it may never come (github.com/electron/electron/issues/48859).
    if (!desktop.isWayland) this.emit('ready-to-show');
    this.webContents.emit('did-finish-load');
    this.webContents.emit('did-stop-loading');
  }

  show() {
    this.visible = true;
    this.emit('show');
  }

  destroy() {
    [this.destroyed, this.visible] = [true, false];
    this.emit('closed');
    if (BrowserWindow.getAllWindows().length === 0 && !app.emit('window-all-closed')) app.quit();
  }

  close = () => raise(this, 'close') || this.destroy();
  hide = () => (this.visible = false);
  maximize = () => (this.maximised = true);
  isVisible = () => this.visible;
  isDestroyed = () => this.destroyed;
  isMaximized = () => this.maximised;
  isMinimized = () => false;
  getNativeWindowHandle = () => Buffer.from(new BigUint64Array([0x1234n]).buffer);
  getNormalBounds = () => this.bounds;
  setThumbarButtons = (buttons) => (this.taskbarButtons = buttons);
}

export class Tray extends EventEmitter {
  constructor(icon) {
    super();
    desktop.tray = Object.assign(this, { icon });
  }

  setToolTip = (text) => (this.toolTip = text);
  setContextMenu = (menu) => (this.menu = menu);
}

export const Menu = { buildFromTemplate: (items) => items, setApplicationMenu: (menu) => (desktop.menu = menu) };
export const nativeImage = { createFromPath: (path) => ({ path, setTemplateImage() {} }) };
export const nativeTheme = { shouldUseDarkColors: true };
export const powerMonitor = new EventEmitter();
// The first listener only starts the monitor, which watches for `shutdown` from then on (lib/browser/api/power-monitor.ts).
powerMonitor.once('newListener', () =>
  powerMonitor.on('newListener', (name) => (desktop.delaysShutdown ||= name === 'shutdown')),
);
export const screen = { getAllDisplays: () => desktop.displays, getPrimaryDisplay: () => desktop.displays[0] };
export const shell = {
  showItemInFolder: (path) => desktop.revealed.push(path),
  openExternal: async (url) => desktop.opened.push(url),
};
export const clipboard = { writeText: (text) => (desktop.clipboard = text) };

export const ipcMain = Object.assign(new EventEmitter(), {
  handle: (channel, handler) => desktop.handlers.set(channel, handler),
});

export const protocol = {
  registerSchemesAsPrivileged: () => whenAllowed(false, 'registerSchemesAsPrivileged'),
  handle(scheme, handler) {
    whenAllowed(true, 'protocol.handle');
    desktop.schemes.set(scheme, handler);
  },
};

export const session = {
  defaultSession: {
    setPermissionCheckHandler: (handler) => (desktop.checkPermission = handler),
    setPermissionRequestHandler: (handler) => (desktop.requestPermission = handler),
    setSpellCheckerLanguages: (languages) => (desktop.dictionaries = languages),
    flushStorageData() {},
  },
};

export const dialog = {
  showOpenDialog: async () => ({ canceled: desktop.chosen.length === 0, filePaths: desktop.chosen.splice(0) }),
  showMessageBox: async ({ message }) => {
    desktop.messages.push(message);
    return { response: 0 };
  },
  showErrorBox: (_title, message) => desktop.messages.push(message),
};

export const globalShortcut = {
  register(key, run) {
    // On macOS it refuses a media key without asking for the permission (electron_api_global_shortcut.cc).
    if (process.platform === 'darwin' && !desktop.accessibility.trusted) return false;
    desktop.shortcuts.set(key, run);
    return true;
  },
  unregister: (key) => desktop.shortcuts.delete(key),
  isRegistered: (key) => desktop.shortcuts.has(key),
};

export const systemPreferences = {
  isTrustedAccessibilityClient(prompt) {
    if (prompt) desktop.accessibility.prompts++;
    return desktop.accessibility.trusted;
  },
};

export const net = {
  fetch(url, options) {
    desktop.fetched.push(url);
    return fetch(url, options);
  },
};

let lastBlocker = 0;
export const powerSaveBlocker = {
  start() {
    desktop.blockers.add(++lastBlocker);
    return lastBlocker;
  },
  stop: (id) => desktop.blockers.delete(id),
};
