import { LARGE_TABLE_ROWS, type Snapshot, sameName, type Table, type TableName } from '../catalog/table.js';
import { qualified } from './tables.js';

/** The least number of rows that each large table has, by its `family`. */
export type LargeTables = ReadonlyMap<string, number>;

interface Size {
  readonly name: TableName;
  /** The tables whose deletes may cascade to it. */
  readonly parents: readonly TableName[];
  /** Postgres's estimate, and the rows that the wire has shown. Either may include the other. */
  estimated: number;
  counted: number;
}

const rowsOf = ({ estimated, counted }: Size) => Math.max(estimated, counted);
const isLarge = (size: Size) => rowsOf(size) >= LARGE_TABLE_ROWS;

/**
 * Which tables of one database are large. A table that a test has just filled has no statistics yet, and its rows may
 * never be committed, so the writes on the wire are counted too. In doubt a table is small.
 */
export class TableSizes {
  /** Replaced and never changed, so that an execution can keep the one of its time. Absent while no table is large. */
  large: LargeTables | undefined;
  private readonly sizes = new Map<string, Size>();

  read({ tables, largeTables = [] }: Snapshot): void {
    for (const size of this.sizes.values()) size.estimated = 0;
    for (const { rows, ...name } of largeTables) {
      const table = tables.find((it) => sameName(it, name));
      if (table) this.sizeOf(table).estimated = rows;
    }
    this.publish();
  }

  /** Gives what takes the rows out again, for a rollback. Rows that a large table gains are not counted. */
  insert(table: Table, rows: number): (() => void) | undefined {
    const size = this.sizeOf(table);
    if (size.counted >= LARGE_TABLE_ROWS) return undefined;
    this.change(size, size.estimated, size.counted + rows);
    return () => this.change(size, size.estimated, size.counted - rows);
  }

  delete(table: Table, rows: number): void {
    const size = this.sizeOf(table);
    this.change(size, size.estimated - rows, size.counted - rows);
    for (const other of this.sizes.values())
      if (other !== size && other.parents.some((it) => sameName(it, size.name))) this.change(other, 0, 0);
  }

  empty(matches: (name: TableName) => boolean): void {
    for (const [family, { name }] of this.sizes) if (matches(name)) this.sizes.delete(family);
    this.publish();
  }

  private sizeOf(table: Table): Size {
    const name = table.partitionOf ?? table;
    const family = qualified(name);
    let size = this.sizes.get(family);
    if (!size) {
      const parents = table.foreignKeys.map(({ target }) => target);
      size = { name: { schema: name.schema, name: name.name }, parents, estimated: 0, counted: 0 };
      this.sizes.set(family, size);
    }
    return size;
  }

  private change(size: Size, estimated: number, counted: number): void {
    const wasLarge = isLarge(size);
    size.estimated = Math.max(0, estimated);
    size.counted = Math.max(0, counted);
    if (isLarge(size) !== wasLarge) this.publish();
  }

  private publish(): void {
    const large = [...this.sizes].filter(([, size]) => isLarge(size));
    this.large = large.length > 0 ? new Map(large.map(([family, size]) => [family, rowsOf(size)])) : undefined;
  }
}
