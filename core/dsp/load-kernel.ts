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
 * For work on the real-time thread, which must not have to stop and collect dead kernels. Those that it loads are used
 * again once the loan has ended, so they must have no data or variables of their own.
 */
export class KernelLoan {
  #borrowed: typeof spares = [];

  cover<Result>(work: () => Result): Result {
    const outer = lent;
    lent = this.#borrowed;
    try {
      return work();
    } finally {
      lent = outer;
    }
  }

  end(): void {
    spares = spares.concat(this.#borrowed);
    this.#borrowed = [];
  }
}

/** For brief work that keeps nothing of its kernels. */
export function withSpareKernels<Result>(work: () => Result): Result {
  const loan = new KernelLoan();
  try {
    return loan.cover(work);
  } finally {
    loan.end();
  }
}
