import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import pLimit from 'p-limit';
import { fileError, messageOf, OnebitError } from './errors.ts';
import { parseJson, saveJsonFile, setAside } from './json-file.ts';

export interface StoredFileOptions<Value> {
  path: string;
  check: (value: unknown) => Value;
  /** What it holds before anything is stored. */
  empty: Value;
  /** What takes the place of a damaged file that has never been read whole. */
  afterDamage?: Value;
  warn: (message: string) => void;
}

function causeOf(error: unknown): string {
  const [issue] = (error as { issues?: { path: string[]; message: string }[] }).issues ?? [];
  return issue ? `${issue.path.join('.')}: ${issue.message}` : messageOf(error).replaceAll(/\s+/g, ' ');
}

/**
 * A small JSON file that is used from memory. A change takes effect at once and is saved behind, on top of whatever
 * another process has stored meanwhile, so a slow or full disk neither delays nor undoes it.
 */
export class StoredFile<Value> {
  value: Value;
  /** Why the file cannot be read. `value` is then the last that could. */
  problem: OnebitError | undefined;
  readonly #options: StoredFileOptions<Value>;
  readonly #unsaved = new Map<string, (value: Value) => Value>();
  readonly #inTurn = pLimit(1);
  #stored: Value | undefined;
  #lastFailure: string | undefined;

  constructor(options: StoredFileOptions<Value>) {
    this.#options = options;
    this.value = options.empty;
    try {
      this.#adopt(readFileSync(options.path));
    } catch (error) {
      this.#cannotRead(error);
    }
  }

  /** Of two unsaved changes with the same `subject`, only the later is kept. */
  change(subject: string, edit: (value: Value) => Value): void {
    this.#unsaved.delete(subject);
    this.#unsaved.set(subject, edit);
    if (this.problem?.code === 'damaged') this.problem = undefined;
    this.#derive();
    if (this.#inTurn.pendingCount === 0) void this.sync();
  }

  /** Takes in what is on the disk and saves what is not. It never fails: a failure is a warning. */
  sync(): Promise<void> {
    return this.#inTurn(async () => {
      const damage = await readFile(this.#options.path).then(
        (bytes) => this.#adopt(bytes),
        (error: unknown) => this.#cannotRead(error),
      );
      if (this.#unsaved.size === 0 || this.problem) return;
      try {
        await this.#save(damage);
        this.#lastFailure = undefined;
      } catch (error) {
        const message = `${messageOf(error)}. The change holds for now, but has not been saved.`;
        if (message !== this.#lastFailure) this.#options.warn((this.#lastFailure = message));
      }
    });
  }

  async #save(damage: OnebitError | void): Promise<void> {
    const { path, warn } = this.#options;
    if (damage) warn(await setAside(path));
    const [value, changes] = [this.value, [...this.#unsaved]];
    await saveJsonFile(path, value);
    this.#stored = value;
    for (const [subject, edit] of changes) if (this.#unsaved.get(subject) === edit) this.#unsaved.delete(subject);
  }

  /** Gives the damage, if any. It is no problem while a change is about to replace the file. */
  #adopt(bytes: Uint8Array): OnebitError | void {
    const { path, empty, afterDamage = empty } = this.#options;
    let damage: OnebitError | undefined;
    try {
      this.#stored = this.#options.check(parseJson(bytes));
    } catch (error) {
      damage = new OnebitError('damaged', `${path}: its contents are not valid (${causeOf(error)})`);
      this.#stored ??= afterDamage;
    }
    this.problem = this.#unsaved.size === 0 ? damage : undefined;
    this.#derive();
    return damage;
  }

  /** A file that vanishes takes nothing with it. */
  #cannotRead(error: unknown): void {
    const failure = fileError(this.#options.path, error);
    this.problem = failure.code === 'missing' ? undefined : failure;
  }

  #derive(): void {
    this.value = [...this.#unsaved.values()].reduce((value, edit) => edit(value), this.#stored ?? this.#options.empty);
  }
}
