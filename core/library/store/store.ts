import { copyFileSync, existsSync, mkdirSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { fileError, OnebitError } from '../../errors.ts';
import { prepareDatabase, sqliteCode, whenUnlocked } from './connect.ts';

const MAX_STATEMENTS = 300;
const MAX_CACHED = 40;
/** Filters such as "played this week" change their answer with no write. */
const CACHE_MS = 60_000;

export interface StoreOptions {
  /** Lets a power cut, though not a crash, lose the last writes. Right for what a scan can find again. */
  relaxed?: boolean;
  onWrite?: () => void;
  /** Called when SQLite finds the file damaged, just before the failure is thrown. */
  onDamage?: () => void;
}

/** One connection to the library's database. Any number of threads and processes may each have one. */
export class Store {
  readonly file: string;
  readonly #options: StoreOptions;
  readonly #statements = new Map<string, Database.Statement>();
  readonly #cache = new Map<string, unknown>();
  #cacheStamp = '';
  #inode: number | undefined;
  #database: Database.Database | undefined;

  constructor(file: string, options: StoreOptions = {}) {
    this.file = file;
    this.#options = options;
  }

  open(): void {
    this.#guard(() => {
      mkdirSync(dirname(this.file), { recursive: true });
      this.#database = new Database(this.file, { timeout: 0 });
      this.#inode = statSync(this.file).ino;
      prepareDatabase(this.#database);
      this.#database.pragma(`synchronous = ${this.#options.relaxed ? 'NORMAL' : 'FULL'}`);
    });
  }

  close(): void {
    this.#statements.clear();
    this.#cache.clear();
    this.#database?.close();
    this.#database = undefined;
  }

  /** True once another process has set this database aside and begun a new one. */
  wasReplaced(): boolean {
    const stats = statSync(this.file, { throwIfNoEntry: false });
    return stats !== undefined && stats.ino !== this.#inode;
  }

  /** Closes the database and moves it out of the way. The copy comes first, since closing writes to the files. */
  setAside(): string {
    const aside = `${this.file}.damaged-${Date.now()}`;
    try {
      for (const end of ['', '-wal']) if (existsSync(this.file + end)) copyFileSync(this.file + end, aside + end);
      this.close();
      for (const end of ['-wal', '-shm', '']) rmSync(this.file + end, { force: true });
    } catch (error) {
      throw fileError(this.file, error);
    }
    return aside;
  }

  all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.#use(sql, (statement) => statement.pluck(false).all(...values) as Row[]);
  }

  get<Row>(sql: string, ...values: unknown[]): Row | undefined {
    return this.#use(sql, (statement) => statement.pluck(false).get(...values) as Row | undefined);
  }

  /** The first column of every row. */
  column<Value = number>(sql: string, ...values: unknown[]): Value[] {
    return this.#use(sql, (statement) => statement.pluck().all(...values) as Value[]);
  }

  /** The first column of the first row. */
  value<Value = number>(sql: string, ...values: unknown[]): Value {
    return this.#use(sql, (statement) => statement.pluck().get(...values) as Value);
  }

  /** Gives the id of the row that it inserted, if any. */
  run(sql: string, ...values: unknown[]): number {
    return this.#use(sql, (statement) => statement.run(...values).lastInsertRowid as number);
  }

  /** Makes all of a change or none of it. */
  write<T>(change: () => T): T {
    if (this.#database?.inTransaction) return change();
    const result = this.#transact('BEGIN IMMEDIATE', change);
    this.#options.onWrite?.();
    return result;
  }

  /** Lets several queries see one state of the database. */
  read<T>(queries: () => T): T {
    return this.#database?.inTransaction ? queries() : this.#transact('BEGIN', queries);
  }

  /** Differs after any other connection has written. */
  outsideVersion(): number {
    return this.value('PRAGMA data_version');
  }

  /** Remembers an answer, such as the order of a long list, until anything is written. */
  cached<T>(question: unknown, answer: () => T): T {
    const stamp = `${this.outsideVersion()} ${this.value('SELECT total_changes()')} ${Math.floor(Date.now() / CACHE_MS)}`;
    if (stamp !== this.#cacheStamp) this.#cache.clear();
    this.#cacheStamp = stamp;
    const key = JSON.stringify(question);
    const result = this.#cache.has(key) ? (this.#cache.get(key) as T) : answer();
    this.#cache.delete(key);
    this.#cache.set(key, result);
    if (this.#cache.size > MAX_CACHED) this.#cache.delete(this.#cache.keys().next().value!);
    return result;
  }

  #transact<T>(begin: string, body: () => T): T {
    this.run(begin);
    try {
      const result = body();
      this.run('COMMIT');
      return result;
    } catch (error) {
      if (this.#database?.inTransaction) this.#database.exec('ROLLBACK');
      this.#cache.clear();
      throw error;
    }
  }

  #use<T>(sql: string, action: (statement: Database.Statement) => T): T {
    return this.#guard(() => whenUnlocked(() => action(this.#statements.get(sql) ?? this.#prepare(sql))));
  }

  #prepare(sql: string): Database.Statement {
    if (!this.#database) throw new OnebitError('cancelled', `${this.file}: the library is closed`);
    if (this.#statements.size >= MAX_STATEMENTS) this.#statements.clear();
    const statement = this.#database.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  #guard<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      const code = sqliteCode(error);
      if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) {
        this.#options.onDamage?.();
        throw new OnebitError('damaged', `${this.file}: the database is damaged`, { cause: error });
      }
      const fromSystem = /^SQLITE_(FULL|IOERR|CANTOPEN|READONLY|BUSY|PERM)/.test(code) || 'syscall' in Object(error);
      throw fromSystem ? fileError(this.file, error) : error;
    }
  }
}

/** Stands for a list of values that is bound as one JSON text: `id IN ${LIST}`. */
export const LIST = '(SELECT value FROM json_each(?))';
