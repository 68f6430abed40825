import { readFileSync } from 'node:fs';
import { builtFile } from '../paths.ts';
import { admitMemory } from './wasm-memories.ts';

const compiled = new Map<string, WebAssembly.Module>();

type Instance = { memory: WebAssembly.Memory };

let spares: { name: string; instance: Instance }[] = [];
let lent: typeof spares | undefined;

function instantiate(name: string): Instance {
  let module = compiled.get(name);
  if (!module) {
    module = new WebAssembly.Module(readFileSync(builtFile('kernels', `${name}.wasm`)));
    compiled.set(name, module);
  }
  admitMemory();
  return new WebAssembly.Instance(module).exports as Instance;
}

/** An instance of `kernels/NAME.ts`, with a clean memory of its own. */
export function loadKernel<Exports>(name: string): Exports & Instance {
  const at = lent ? spares.findIndex((spare) => spare.name === name) : -1;
  const instance = at < 0 ? instantiate(name) : spares.splice(at, 1)[0].instance;
  if (at >= 0) new Uint8Array(instance.memory.buffer).fill(0);
  lent?.push({ name, instance });
  return instance as Exports & Instance;
}

/**
 * For brief work that keeps nothing of its kernels, which must have no data or variables of their own. They are used
 * again next time, so the real-time thread does not have to stop and collect dead ones.
 */
export function withSpareKernels<Result>(work: () => Result): Result {
  const borrowed: typeof spares = (lent = []);
  try {
    return work();
  } finally {
    lent = undefined;
    spares = spares.concat(borrowed);
  }
}
