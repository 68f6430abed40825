/** Tables in memory that are made from the catalogue. A small change says what it touched, and they are then only mended. */

/** With more than this, to read a table again is as quick. */
const MOST_PARTS = 40;
const CHANGES_KEPT = 100;

interface Queries {
  value(sql: string, ...values: unknown[]): number;
  all<Row>(sql: string, ...values: unknown[]): Row[];
  run(sql: string, ...values: unknown[]): number;
}

export interface Touched {
  /** Those that came, went, moved to another album, or whose tracks may have changed. */
  parts: number[];
  /** The keys of the names that they were credited to before. */
  names: string[];
}

/** Gives a new table, or undefined to have it made afresh. */
export type Mend<Table> = (old: Table, touched: Touched) => Table | undefined;

export function isSmallChange(partCount: number): boolean {
  return partCount <= MOST_PARTS;
}

/** Ends a change to the catalogue. */
export function noteArrangement(store: Queries, touched: Touched | undefined): void {
  const arrangement = store.value('UPDATE state SET arrangement = arrangement + 1 RETURNING arrangement');
  if (!touched || !isSmallChange(touched.parts.length)) return;
  store.run('INSERT INTO arrangements VALUES (?, ?)', arrangement, JSON.stringify(touched));
  store.run('DELETE FROM arrangements WHERE id <= ?', arrangement - CHANGES_KEPT);
}

export class ArrangedTables {
  readonly #store: Queries;
  readonly #tables = new Map<string, { arrangement: number; table: unknown }>();

  constructor(store: Queries) {
    this.#store = store;
  }

  get<Table>(name: string, make: () => Table, mend?: Mend<Table>): Table {
    const arrangement = this.#store.value('SELECT arrangement FROM state');
    const old = this.#tables.get(name) as { arrangement: number; table: Table } | undefined;
    if (old?.arrangement === arrangement) return old.table;
    const touched = old && mend && this.#touchedBetween(old.arrangement, arrangement);
    const table = (touched && mend(old.table, touched)) ?? make();
    this.#tables.set(name, { arrangement, table });
    return table;
  }

  clear(): void {
    this.#tables.clear();
  }

  #touchedBetween(then: number, now: number): Touched | undefined {
    const changes = this.#store
      .all<{ touched: string }>('SELECT touched FROM arrangements WHERE id > ?', then)
      .map(({ touched }) => JSON.parse(touched) as Touched);
    const parts = [...new Set(changes.flatMap((change) => change.parts))];
    if (changes.length !== now - then || !isSmallChange(parts.length)) return undefined;
    return { parts, names: changes.flatMap((change) => change.names) };
  }
}
