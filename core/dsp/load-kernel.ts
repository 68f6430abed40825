import { readFileSync } from 'node:fs';
import { builtFile } from '../paths.ts';
import { admitMemory } from './wasm-memories.ts';

const compiled = new Map<string, WebAssembly.Module>();

/** A new instance, with its own memory, of `kernels/NAME.ts`. */
export function loadKernel<Exports>(name: string): Exports & { memory: WebAssembly.Memory } {
  let module = compiled.get(name);
  if (!module) {
    module = new WebAssembly.Module(readFileSync(builtFile('kernels', `${name}.wasm`)));
    compiled.set(name, module);
  }
  admitMemory();
  return new WebAssembly.Instance(module).exports as Exports & { memory: WebAssembly.Memory };
}
