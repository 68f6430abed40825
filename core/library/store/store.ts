import { copyFileSync, existsSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import pLimit from 'p-limit';
import { fileError, OnebitError } from '../../errors.ts';
import { makeFolderSync } from '../../folders.ts';
import { ArrangedTables, type Mend } from './arranged.ts';
import { copyInMemory, isLocked, LOCK_WAIT_MS, prepareDatabase, sqliteCode, whenUnlocked } from './connect.ts';
import { parseInts } from './parse-ints.ts';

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
  readonly #tables = new ArrangedTables(this);
  readonly #inTurn = pLimit(1);
  #cacheStamp = '';
  #inode: number | undefined;
  #database: Database.Database | undefined;

  constructor(file: string, options: StoreOptions = {}) {
    this.file = file;
    this.#options = options;
  }

  open(): void {
    this.#guard(() => {
      makeFolderSync(dirname(this.file));
      this.#database = new Database(this.file, { timeout: 0 });
      this.#inode = statSync(this.file).ino;
      prepareDatabase(this.#database);
      this.#database.pragma(`synchronous = ${this.#options.relaxed ? 'NORMAL' : 'FULL'}`);
      // Each of a scan's batches rewrites the same pages of the indexes, so its log is copied back less often.
      if (this.#options.relaxed) this.#database.pragma('wal_autocheckpoint = 8000');
    });
  }

  /** For a disk too full to open the file on. It can be read, and refuses every change. */
  openCopy(): void {
    this.close();
    this.#guard(() => {
      this.#database = copyInMemory(this.file);
      prepareDatabase(this.#database);
      this.#database.pragma('query_only = 1');
    });
  }

  get isCopy(): boolean {
    return this.#database?.memory ?? false;
  }

  close(): void {
    this.#statements.clear();
    this.#cache.clear();
    this.#tables.clear();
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

  /** The same for a column called `id`. Many thousands of numbers leave SQLite far sooner as one text than as rows. */
  ids(sql: string, ...values: unknown[]): number[] {
    return JSON.parse(this.value<string>(`SELECT json_group_array(id) FROM (${sql})`, ...values));
  }

  /** The same at four bytes each, and with no garbage, for a list that may be as long as the library. */
  ints(sql: string, ...values: unknown[]): Int32Array {
    return this.intColumns(['id'], `(${sql})`, ...values)[0];
  }

  /** Several such columns of `from`. No value may be null. */
  intColumns(columns: string[], from: string, ...values: unknown[]): Int32Array[] {
    const texts = columns.map((column, at) => `CAST(group_concat(${column}) AS BLOB) AS column${at}`);
    const sql = `SELECT count(*) AS count, ${texts.join()} FROM ${from}`;
    const { count, ...row } = this.get<{ count: number }>(sql, ...values)!;
    return Object.values<Buffer | null>(row).map((text) => parseInts(text, count));
  }

  /** Columns of any kind, each as one list. */
  lists<Lists extends unknown[][]>(columns: string[], from: string, ...values: unknown[]): Lists {
    const texts = columns.map((column, at) => `json_group_array(${column}) AS column${at}`);
    const row = this.get<Record<string, string>>(`SELECT ${texts.join()} FROM ${from}`, ...values)!;
    return Object.values(row).map((text) => JSON.parse(text) as unknown[]) as Lists;
  }

  /** The columns `id` and `value`, as a table of numbers by id. The values of one id are added up. */
  totals(sql: string, ...values: unknown[]): Float64Array {
    const both = `SELECT json_array(coalesce(max(id), 0), json_group_array(id), json_group_array(value)) FROM (${sql})`;
    const [highest, ids, numbers] = JSON.parse(this.value<string>(both, ...values)) as [number, number[], number[]];
    const totals = new Float64Array(highest + 1);
    for (let at = 0; at < ids.length; at++) totals[ids[at]] += numbers[at];
    return totals;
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
    this.#requireFile();
    this.run('BEGIN IMMEDIATE');
    return this.#commitChange(change);
  }

  /** The same, but it waits for another program's lock without holding up the thread. Changes keep their order. */
  async writeWhenFree<T>(change: () => T): Promise<T> {
    const isFirst = this.#inTurn.activeCount + this.#inTurn.pendingCount === 0;
    if (isFirst && this.#tryToBegin()) return this.#commitChange(change);
    const deadline = Date.now() + LOCK_WAIT_MS;
    return this.#inTurn(async () => {
      for (let tries = 0; !this.#tryToBegin(); tries++) {
        if (Date.now() > deadline) throw new OnebitError('io', `${this.file}: another program has it locked`);
        // A scan leaves only short gaps between its writes.
        await sleep(tries < 2000 ? 1 : 25);
      }
      return this.#commitChange(change);
    });
  }

  /** Lets several queries see one state of the database. */
  read<T>(queries: () => T): T {
    if (this.#database?.inTransaction) return queries();
    this.run('BEGIN');
    return this.#commit(queries);
  }

  /** Differs after any other connection has written. */
  outsideVersion(): number {
    return this.value('PRAGMA data_version');
  }

  /** Rises with each row that this connection writes. */
  rowsChanged(): number {
    return this.value('SELECT total_changes()');
  }

  /** Remembers an answer, such as the order of a long list, until anything is written. */
  cached<T>(question: unknown, answer: () => T): T {
    const stamp = `${this.outsideVersion()} ${this.rowsChanged()} ${Math.floor(Date.now() / CACHE_MS)}`;
    if (stamp !== this.#cacheStamp) this.#cache.clear();
    this.#cacheStamp = stamp;
    const key = JSON.stringify(question);
    const result = this.#cache.has(key) ? (this.#cache.get(key) as T) : answer();
    this.#cache.delete(key);
    this.#cache.set(key, result);
    if (this.#cache.size > MAX_CACHED) this.#cache.delete(this.#cache.keys().next().value!);
    return result;
  }

  /** Remembers one of a few tables that are made from the catalogue, which a rating or a play leaves as they are. */
  arranged<T>(name: string, make: () => T, mend?: Mend<T>): T {
    return this.read(() => this.#tables.get(name, make, mend));
  }

  #requireFile(): void {
    if (this.isCopy) throw new OnebitError('io', `${this.file}: the disk is full, so nothing can be stored`);
  }

  #tryToBegin(): boolean {
    this.#requireFile();
    return this.#guard(() => {
      try {
        return Boolean(this.#statement('BEGIN IMMEDIATE').run());
      } catch (error) {
        if (isLocked(error)) return false;
        throw error;
      }
    });
  }

  #commitChange<T>(change: () => T): T {
    const result = this.#commit(change);
    this.#options.onWrite?.();
    return result;
  }

  #commit<T>(body: () => T): T {
    try {
      const result = body();
      this.run('COMMIT');
      return result;
    } catch (error) {
      if (this.#database?.inTransaction) this.#database.exec('ROLLBACK');
      this.#cache.clear();
      this.#tables.clear();
      throw error;
    }
  }

  #use<T>(sql: string, action: (statement: Database.Statement) => T): T {
    return this.#guard(() => whenUnlocked(() => action(this.#statement(sql))));
  }

  #statement(sql: string): Database.Statement {
    const known = this.#statements.get(sql);
    if (known) return known;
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
