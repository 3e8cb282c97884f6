import { type Route, setParams } from '../route.js';

export interface SortColumn<Key extends string> {
  readonly key: Key;
  readonly label: string;
  /** True if it gives way in a narrow window. */
  readonly optional?: boolean;
}

export const sortOf = <Key extends string>(route: Route, columns: readonly SortColumn<Key>[]): Key | undefined =>
  columns.find(({ key }) => key === route.params.get('sort'))?.key;

export const cellClass = ({ key, optional }: SortColumn<string>): string =>
  `number ${key}${optional ? ' optional' : ''}`;

export function SortHead({ column, sort }: { readonly column: SortColumn<string>; readonly sort: string }) {
  return (
    <th class={cellClass(column)} aria-sort={column.key === sort ? 'descending' : undefined}>
      <button type="button" onClick={() => setParams({ sort: column.key })}>
        {column.label}
      </button>
    </th>
  );
}
