import { existsSync, globSync, mkdirSync, readFileSync, renameSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { builtFile, packageRoot } from '../core/paths.ts';

const FLAGS = ['-O3', '--converge', '--noAssert', '--enable', 'simd', '--runtime', 'stub', '--use', 'abort='];

/** When a source, or one that it imports, last changed. */
function changedAt(source: string): number {
  const imports = [...readFileSync(source, 'utf8').matchAll(/from '(\.[^']+)'/g)];
  const imported = imports.map(([, path]) => changedAt(join(source, '..', `${path}.ts`)));
  return Math.max(statSync(source).mtimeMs, ...imported);
}

async function compile(name: string, source: string): Promise<void> {
  const target = builtFile('kernels', `${name}.wasm`);
  if (existsSync(target) && statSync(target).mtimeMs > changedAt(source)) return;
  const { main, createMemoryStream } = await import('assemblyscript/asc');
  const draft = `${target}.${process.pid}.wasm`;
  const stderr = createMemoryStream();
  const { error } = await main([source, '--outFile', draft, ...FLAGS], { stderr });
  if (error) throw new Error(`${source} did not compile:\n${stderr.toString()}`);
  renameSync(draft, target);
}

/** Compiles each AssemblyScript file at the top of a `kernels` folder. Its subfolders hold parts that they import. */
export async function buildKernels(only: string[] = []): Promise<void> {
  mkdirSync(builtFile('kernels'), { recursive: true });
  for (const source of globSync('core/**/kernels/*.ts', { cwd: packageRoot })) {
    const name = basename(source, '.ts');
    if (only.length === 0 || only.includes(name)) await compile(name, join(packageRoot, source));
  }
}

if (import.meta.main) await buildKernels(process.argv.slice(2));
