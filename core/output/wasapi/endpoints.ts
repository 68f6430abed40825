import koffi from 'koffi';
import { numberRepeats } from '../native/capabilities.ts';
import type { Device } from '../types.ts';
import { ALL_CONTEXTS, clearVariant, ComObject, freeTaskMemory, guid } from './com.ts';
import { identify } from './identity.ts';

const ENUMERATOR = { listEndpoints: 3, defaultEndpoint: 4, endpointById: 5 };
const COLLECTION = { count: 3, item: 4 };
const ENDPOINT = { activate: 3, openProperties: 4, id: 5 };
const PROPERTIES = { value: 5 };

const FLOWS = { output: 0, input: 1 };
const ACTIVE = 1;
const MULTIMEDIA_ROLE = 1;
const TEXT_VARIANT = 31;
const NUMBER_VARIANT = 19;

const AUDIO_CLIENT = guid('1cb9ad4c-dbfa-4c32-b178-c2f568a703b2');

function propertyKey(set: string, index: number): Buffer {
  return Buffer.concat([guid(set), Buffer.of(index, 0, 0, 0)]);
}

const FRIENDLY_NAME = propertyKey('a45c254e-df1c-4efd-8020-67d146a850e0', 14);
const BUS_NAME = propertyKey('a45c254e-df1c-4efd-8020-67d146a850e0', 24);
const FORM_FACTOR = propertyKey('1da5d803-d492-4edd-8c23-e0c0ffee7f0e', 0);
const ADAPTER_INSTANCE = propertyKey('b3f8fa53-0004-438e-9003-51a46e139bfc', 2);

/** Its address is Windows' own endpoint id. */
export type Endpoint = Pick<Device, 'id' | 'name' | 'address' | 'link'> & { isBuiltIn: boolean };

function withEnumerator<T>(work: (enumerator: ComObject) => T): T | undefined {
  return ComObject.create('bcde0395-e52f-467c-8e3d-c4579291692e', 'a95664d2-9614-4f35-a746-de8db63617e6')?.use(work);
}

function property(store: ComObject | undefined, key: Buffer): string {
  const variant = Buffer.alloc(24);
  if (store?.call(PROPERTIES.value, key, variant) !== 0) return '';
  const type = variant.readUInt16LE();
  const number = type === NUMBER_VARIANT ? String(variant.readUInt32LE(8)) : '';
  const value = type === TEXT_VARIANT ? koffi.decode.string16(variant.readBigUInt64LE(8)) : number;
  clearVariant(variant);
  return value;
}

export function addressOf(endpoint: ComObject): string {
  const text = endpoint.get(ENDPOINT.id);
  if (!text) return '';
  const address = koffi.decode.string16(text);
  freeTaskMemory(text);
  return address;
}

function describe(endpoint: ComObject): Endpoint {
  const store = endpoint.child(ENDPOINT.openProperties, 0);
  const facts = {
    address: addressOf(endpoint),
    name: property(store, FRIENDLY_NAME),
    bus: property(store, BUS_NAME),
    formFactor: property(store, FORM_FACTOR),
    adapter: property(store, ADAPTER_INSTANCE),
  };
  store?.release();
  return { address: facts.address, ...identify(facts) };
}

/** Opens no device. */
export function listEndpoints(direction: keyof typeof FLOWS): Endpoint[] {
  const found = withEnumerator((enumerator) =>
    enumerator
      .child(ENUMERATOR.listEndpoints, FLOWS[direction], ACTIVE)
      ?.use((collection) =>
        Array.from({ length: Number(collection.get(COLLECTION.count) ?? 0) }, (_, index) =>
          collection.child(COLLECTION.item, index)?.use(describe),
        ),
      ),
  );
  const endpoints = (found ?? []).filter((endpoint) => endpoint !== undefined);
  // Windows' order changes with the default device, and twins must keep their numbers.
  return numberRepeats(
    endpoints.sort((a, b) => (a.address < b.address ? -1 : 1)),
    'id',
  );
}

export function defaultOutputAddress(): string | undefined {
  return withEnumerator((enumerator) =>
    enumerator.child(ENUMERATOR.defaultEndpoint, FLOWS.output, MULTIMEDIA_ROLE)?.use(addressOf),
  );
}

/** One of an endpoint's interfaces. The caller releases it. */
export function activate(address: string, interfaceId: Buffer): ComObject | undefined {
  return withEnumerator((enumerator) =>
    enumerator
      .child(ENUMERATOR.endpointById, Buffer.from(`${address}\0`, 'utf16le'))
      ?.use((endpoint) => endpoint.child(ENDPOINT.activate, interfaceId, ALL_CONTEXTS, null)),
  );
}

/** An IAudioClient that is not initialised, and so holds nothing. */
export function audioClientOf(address: string): ComObject | undefined {
  return activate(address, AUDIO_CLIENT);
}
