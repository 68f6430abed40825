import koffi from 'koffi';

const UTF8 = 0x08000100;
const LONGEST_NAME = 1024;

export const SYSTEM_OBJECT = 1;

/** Codes are four characters, as in Apple's headers. The scope is global, and the element the main one, unless given. */
export type Property = [object: number, selector: string, scope?: 'outp' | 'inpt', element?: number];

export function fourCharacters(code: string): number {
  return Buffer.from(code, 'latin1').readUInt32BE();
}

function addressOf([, selector, scope, element = 0]: Property): Uint32Array {
  return Uint32Array.of(fourCharacters(selector), fourCharacters(scope ?? 'glob'), element);
}

/** CoreAudio's hardware abstraction layer. A read gives undefined where the object or the property is not there. */
export interface Hal {
  bytes(property: Property): Buffer | undefined;
  integer(property: Property): number | undefined;
  integers(property: Property): number[];
  text(property: Property): string | undefined;
  /** True says only that the change was accepted. It may take effect later, or never. */
  set(property: Property, value: ArrayBufferView): boolean;
}

export function loadHal(coreAudioFile: string, coreFoundationFile: string): Hal {
  const coreAudio = koffi.load(coreAudioFile);
  const foundation = koffi.load(coreFoundationFile);
  const has = coreAudio.func('uint8 AudioObjectHasProperty(uint32, const void *)');
  const sizeOf = coreAudio.func('int32 AudioObjectGetPropertyDataSize(uint32, const void *, uint32, void *, void *)');
  const read = coreAudio.func('int32 AudioObjectGetPropertyData(uint32, const void *, uint32, void *, void *, void *)');
  const write = coreAudio.func(
    'int32 AudioObjectSetPropertyData(uint32, const void *, uint32, void *, uint32, void *)',
  );
  const copyString = foundation.func('uint8 CFStringGetCString(void *, void *, int64, uint32)');
  const release = foundation.func('void CFRelease(void *)');

  function bytes(property: Property): Buffer | undefined {
    const [object] = property;
    const address = addressOf(property);
    const size = new Uint32Array(1);
    if (!has(object, address) || sizeOf(object, address, 0, null, size) !== 0 || size[0] === 0) return undefined;
    const data = Buffer.alloc(size[0]);
    return read(object, address, 0, null, size, data) === 0 ? data.subarray(0, size[0]) : undefined;
  }

  function integers(property: Property): number[] {
    const data = bytes(property) ?? Buffer.alloc(0);
    return Array.from({ length: data.length / 4 }, (_, index) => data.readInt32LE(4 * index));
  }

  function text(property: Property): string | undefined {
    const string = bytes(property)?.readBigUInt64LE();
    if (!string) return undefined;
    const letters = Buffer.alloc(LONGEST_NAME);
    const copied = copyString(string, letters, letters.length, UTF8);
    release(string);
    return copied ? letters.toString('utf8', 0, letters.indexOf(0)) : undefined;
  }

  // With no run loop named, the HAL keeps its device list fresh on a thread of its own. Plain Node runs none.
  write(SYSTEM_OBJECT, addressOf([SYSTEM_OBJECT, 'rnlp']), 0, null, 8, BigUint64Array.of(0n));
  return {
    bytes,
    integers,
    integer: (property) => integers(property).at(0),
    text,
    set: (property, value) => write(property[0], addressOf(property), 0, null, value.byteLength, value) === 0,
  };
}
