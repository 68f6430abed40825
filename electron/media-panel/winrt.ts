import koffi from 'koffi';
import { ComObject, guid, received } from '../../core/output/wasapi/com.ts';

const UNKNOWN = '00000000-0000-0000-c000-000000000046';
/** Says that it may be called from any thread. koffi passes each call on to this one. */
const AGILE = '94ea2b94-e9cc-49e0-c0ff-ee64ca8f5b90';
const OK = 0;
const NO_INTERFACE = 0x80004002;

const runtime = koffi.load('combase.dll');
const createString = runtime.func('uint32 WindowsCreateString(str16, uint32, void *)');
const deleteString = runtime.func('uint32 WindowsDeleteString(void *)');
const activationFactory = runtime.func('uint32 RoGetActivationFactory(void *, const void *, void *)');

/** Lends `text` as an HSTRING. */
export function withString<T>(text: string, work: (string: bigint | null) => T): T {
  const string = received((out) => createString(text, text.length, out)) || null;
  try {
    return work(string);
  } finally {
    deleteString(string);
  }
}

export function factoryOf(className: string, interfaceId: string): ComObject | undefined {
  const pointer = withString(className, (name) => received((out) => activationFactory(name, guid(interfaceId), out)));
  return pointer ? new ComObject(pointer) : undefined;
}

function method(work: (...pointers: bigint[]) => number, parameters: number): bigint {
  return koffi.register(work, koffi.pointer(koffi.proto('uint32', Array<string>(parameters).fill('void *'))));
}

/** A delegate for an event. It is never freed, so its count of references means nothing. */
export function eventHandler(interfaceId: string, onEvent: (args: ComObject) => void): bigint {
  const known = [UNKNOWN, AGILE, interfaceId].map(guid);
  function queryInterface(self: bigint, id: bigint, out: bigint): number {
    const wanted = Buffer.from(koffi.decode(id, 'uint8', 16) as Uint8Array);
    const isKnown = known.some((other) => other.equals(wanted));
    koffi.encode(out, 'void *', isKnown ? self : null);
    return isKnown ? OK : NO_INTERFACE;
  }
  function invoke(_self: bigint, _sender: bigint, args: bigint): number {
    onEvent(new ComObject(args));
    return OK;
  }
  const count = method(() => 1, 1);
  const methods = [method(queryInterface, 3), count, count, method(invoke, 3)];
  const [table, handler]: bigint[] = [koffi.alloc('void *', methods.length), koffi.alloc('void *', 1)];
  methods.forEach((pointer, slot) => koffi.encode(table, 8 * slot, 'void *', pointer));
  koffi.encode(handler, 'void *', table);
  return handler;
}
