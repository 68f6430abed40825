import koffi from 'koffi';

const LOCAL_MACHINE = -0x7ffffffe;
const READ_ACCESS = 0x20019;
const STRINGS_ONLY = 2;
const LONGEST_TEXT = 256;

const advapi = koffi.load('advapi32.dll');
const openKey = advapi.func('int RegOpenKeyExW(intptr_t, str16, uint32, uint32, _Out_ void **)');
const subkeyAt = advapi.func('int RegEnumKeyW(void *, uint32, void *, uint32)');
const readValue = advapi.func('int RegGetValueW(void *, str16, str16, uint32, void *, void *, _Inout_ uint32 *)');
const closeKey = advapi.func('int RegCloseKey(void *)');

export interface AsioDriver {
  name: string;
  classId: string;
}

function textFrom(read: (into: Buffer) => number): string | undefined {
  const buffer = Buffer.alloc(2 * LONGEST_TEXT);
  return read(buffer) === 0 ? buffer.toString('utf16le').split('\0')[0].trim() : undefined;
}

/** The 64-bit drivers that are installed, whether or not their devices are plugged in. */
export function installedDrivers(): AsioDriver[] {
  const key: bigint[] = [0n];
  if (openKey(LOCAL_MACHINE, 'SOFTWARE\\ASIO', 0, READ_ACCESS, key) !== 0) return [];
  const drivers: AsioDriver[] = [];
  for (let index = 0; ; index++) {
    const subkey = textFrom((into) => subkeyAt(key[0], index, into, LONGEST_TEXT));
    if (subkey === undefined) break;
    const value = (name: string): string | undefined =>
      textFrom((into) => readValue(key[0], subkey, name, STRINGS_ONLY, null, into, [into.length]));
    const classId = value('CLSID')?.toUpperCase();
    if (classId && !drivers.some((driver) => driver.classId === classId))
      drivers.push({ name: value('Description') || subkey, classId });
  }
  closeKey(key[0]);
  return drivers;
}
