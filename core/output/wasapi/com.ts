import koffi from 'koffi';
import type { TypeObject } from 'koffi';

const MULTITHREADED = 0;
export const ALL_CONTEXTS = 23;

const ole = koffi.load('ole32.dll');
const createInstance = ole.func('int CoCreateInstance(const void *, void *, uint32, const void *, void *)');
export const freeTaskMemory: (memory: bigint) => void = ole.func('void CoTaskMemFree(void *)');
export const clearVariant: (variant: Buffer) => void = ole.func('int PropVariantClear(void *)');

// Once for each thread, and for its life. It fails harmlessly where Electron has chosen an apartment already.
ole.func('int CoInitializeEx(void *, uint32)')(null, MULTITHREADED);

export function guid(text: string): Buffer {
  const bytes = Buffer.from(text.replaceAll('-', ''), 'hex');
  bytes.subarray(0, 4).reverse();
  bytes.subarray(4, 6).reverse();
  bytes.subarray(6, 8).reverse();
  return bytes;
}

/** Numbers are passed as 32-bit integers, a `float` as that, and all else as pointers. */
type Argument = number | { float: number } | bigint | Buffer | null;

const prototypes = new Map<string, TypeObject>();

function isFloat(value: Argument): value is { float: number } {
  return typeof value === 'object' && value !== null && 'float' in value;
}

function prototypeFor(values: Argument[]): TypeObject {
  const types = values.map((value) => (typeof value === 'number' ? 'uint32' : isFloat(value) ? 'float' : 'void *'));
  const key = types.join();
  const prototype = prototypes.get(key) ?? koffi.proto('uint32', ['void *', ...types]);
  prototypes.set(key, prototype);
  return prototype;
}

function succeeded(result: number): boolean {
  return result >>> 31 === 0;
}

/** Gives what `call` writes through the pointer that it is handed, or undefined if it fails. */
export function received(call: (out: Buffer) => number): bigint | undefined {
  const out = Buffer.alloc(8);
  return succeeded(call(out)) ? out.readBigUInt64LE() : undefined;
}

/** A COM interface, whose methods are called by their place in its table. */
export class ComObject {
  readonly #pointer: bigint;

  constructor(pointer: bigint) {
    this.#pointer = pointer;
  }

  static create(classId: string, interfaceId: string): ComObject | undefined {
    const pointer = received((out) => createInstance(guid(classId), null, ALL_CONTEXTS, guid(interfaceId), out));
    return pointer ? new ComObject(pointer) : undefined;
  }

  /** Gives the HRESULT, unsigned. */
  call(slot: number, ...values: Argument[]): number {
    const method = koffi.decode(koffi.decode(this.#pointer, 'void *'), 8 * slot, 'void *');
    const plain = values.map((value) => (isFloat(value) ? value.float : value));
    return koffi.call(method, prototypeFor(values), this.#pointer, ...plain);
  }

  /** For a method whose last argument receives a number or a pointer. */
  get(slot: number, ...values: Argument[]): bigint | undefined {
    return received((out) => this.call(slot, ...values, out));
  }

  /** For a method whose last argument receives another interface. */
  child(slot: number, ...values: Argument[]): ComObject | undefined {
    const pointer = this.get(slot, ...values);
    return pointer ? new ComObject(pointer) : undefined;
  }

  /** Releases the interface after one use. */
  use<T>(work: (self: ComObject) => T): T {
    try {
      return work(this);
    } finally {
      this.release();
    }
  }

  release(): void {
    this.call(2);
  }
}
