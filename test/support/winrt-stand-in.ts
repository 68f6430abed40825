/**
 * A STAND-IN for Windows' media transport controls, with real tables of native function pointers. The methods are in
 * the order of Wine's windows.media.idl and windows.storage.streams.idl. One that has no code here fails the test.
 */
import koffi from 'koffi';

const INSPECTABLE = ['QueryInterface', 'AddRef', 'Release', 'GetIids', 'GetRuntimeClassName', 'GetTrustLevel'];
const properties = (names) => names.split(' ').flatMap((name) => [`get_${name}`, `put_${name}`]);
const BUTTONS = 'Play Stop Pause Record FastForward Rewind Previous Next ChannelUp ChannelDown'.split(' ');
const METHODS = {
  Interop: ['GetForWindow'],
  Controls: [
    ...properties('PlaybackStatus'),
    'get_DisplayUpdater',
    'get_SoundLevel',
    ...properties(['IsEnabled', ...BUTTONS.map((button) => `Is${button}Enabled`)].join(' ')),
    'add_ButtonPressed',
  ],
  Display: [
    ...properties('Type AppMediaId Thumbnail'),
    ...'get_MusicProperties get_VideoProperties get_ImageProperties CopyFromFileAsync ClearAll Update'.split(' '),
  ],
  Music: properties('Title AlbumArtist Artist'),
  Music2: properties('AlbumTitle TrackNumber'),
  References: ['CreateFromFile', 'CreateFromUri', 'CreateFromStream'],
  Pressed: ['get_Button'],
  Stream: [],
};
const METHOD = koffi.proto('uint32', ['void *', 'void *', 'void *', 'void *']);

/** What has been set, by property; `held` counts the references that have not been released. */
export const windows = { values: {}, held: 0, window: undefined, handler: undefined, button: 0 };
const meanings = new Map();

function give(kind, out) {
  windows.held++;
  koffi.encode(out, 'void *', objects[kind]);
}

const BEHAVIOURS = {
  Release: () => windows.held--,
  QueryInterface: (_id, out) => give('Music2', out),
  get_DisplayUpdater: (out) => give('Display', out),
  get_MusicProperties: (out) => give('Music', out),
  CreateFromStream: (_stream, out) => give('Stream', out),
  get_Button: (out) => koffi.encode(out, 'int', windows.button),
  add_ButtonPressed: (handler) => (windows.handler = handler),
  ClearAll() {},
  Update: () => (windows.shown = { ...windows.values }),
  GetForWindow(window, _id, out) {
    windows.window = window;
    give('Controls', out);
  },
};

function makeObject(kind) {
  const names = [...INSPECTABLE, ...METHODS[kind]];
  const [table, object] = [koffi.alloc('void *', names.length), koffi.alloc('void *', 1)];
  names.forEach((name, slot) => {
    const put = (value) =>
      (windows.values[name.slice(4)] = meanings.get(value) ?? Number(BigInt.asUintN(32, value ?? 0n)));
    const behaviour = name.startsWith('put_') ? put : BEHAVIOURS[name];
    const method = (_self, ...values) => (behaviour(...values), 0);
    koffi.encode(table, 8 * slot, 'void *', koffi.register(method, koffi.pointer(METHOD)));
  });
  koffi.encode(object, 'void *', table);
  return object;
}

/** All are made now: koffi cannot call a callback that was registered inside another. */
const objects = Object.fromEntries(Object.keys(METHODS).map((kind) => [kind, makeObject(kind)]));

const FUNCTIONS = {
  WindowsCreateString(text, length, out) {
    const string = BigInt(0x1000 + meanings.size);
    meanings.set(string, text.slice(0, length));
    out.writeBigUInt64LE(string);
  },
  RoGetActivationFactory: (name, _id, out) =>
    give(meanings.get(name).endsWith('Controls') ? 'Interop' : 'References', out),
  CreateRandomAccessStreamOnFile(path, _mode, _id, out) {
    meanings.set(objects.Stream, path);
    give('Stream', out);
  },
};

/** Takes the place of any library that koffi loads. */
export const windowsLibrary = {
  func:
    (declaration) =>
    (...values) => (FUNCTIONS[/(\w+)\(/.exec(declaration)[1]]?.(...values), 0),
};

/** Calls the handler from another thread, as Windows does. */
export function callHandler(slot, ...values) {
  const method = koffi.decode(koffi.decode(windows.handler, 'void *'), 8 * slot, 'void *');
  const call = koffi.decode(method, koffi.proto('uint32', ['void *', 'void *', 'void *']));
  return new Promise((resolve) => call.async(windows.handler, ...values, (error, result) => resolve(error ?? result)));
}

export function pressButton(button) {
  windows.button = button;
  return callHandler(3, objects.Controls, objects.Pressed);
}
