import type { ComponentChildren } from 'preact';
import { Snippet } from '../parts/snippet.js';
import { keepParams, listIn, type Route, toggled } from '../route.js';
import { SqlLine } from '../sql/sql.js';

interface Props {
  /** The route lists the ids of the open rows. */
  readonly id: string;
  readonly route: Route;
  readonly sql: string;
  /** The caption of the opened statement. */
  readonly facts: string;
  /** How many columns the table has. */
  readonly span: number;
  /** Stands under the opened statement. */
  readonly more: ComponentChildren;
  readonly onOpen?: () => void;
  /** The row's cells, given the one that holds the statement. */
  readonly children: (statement: ComponentChildren) => ComponentChildren;
}

/** A table row with a statement on one line, which opens into its formatted text. */
export function StatementRow({ id, route, sql, facts, span, more, onOpen, children }: Props) {
  const opened = listIn(route, 'open');
  const open = opened.includes(id);
  const toggle = () => {
    if (!open) onOpen?.();
    keepParams({ open: toggled(opened, id).join() });
  };
  return (
    <>
      <tr data-row={id}>
        {children(
          <button type="button" class="disclose" aria-expanded={open} onClick={toggle}>
            <SqlLine sql={sql} />
          </button>,
        )}
      </tr>
      {open && (
        <tr class="opened" data-row={id}>
          <td colSpan={span}>
            <Snippet title={facts} language="sql" code={sql} />
            {more}
          </td>
        </tr>
      )}
    </>
  );
}
