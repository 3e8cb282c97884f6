import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { LogEntry } from '../../../src/views/views.js';
import { Snippet } from '../parts/snippet.js';
import { Sql, SqlLine } from '../sql/sql.js';

interface Props {
  readonly sql: string;
  readonly values?: LogEntry['values'];
  /** The caption of the opened statement. */
  readonly facts: string;
  /** How many columns the table has. */
  readonly span: number;
  /** Stands under the opened statement. */
  readonly more: ComponentChildren;
  readonly opened?: boolean;
  readonly onOpen?: () => void;
  /** The row's cells, given the one that holds the statement. */
  readonly children: (statement: ComponentChildren) => ComponentChildren;
}

/** A table row with a statement on one line, which opens into its formatted text. */
export function StatementRow({ sql, values, facts, span, more, opened = false, onOpen, children }: Props) {
  const [open, setOpen] = useState(opened);
  const toggle = () => {
    if (!open) onOpen?.();
    setOpen(!open);
  };
  return (
    <>
      <tr>
        {children(
          <button type="button" class="disclose" aria-expanded={open} onClick={toggle}>
            <SqlLine sql={sql} values={values} />
          </button>,
        )}
      </tr>
      {open && (
        <tr class="opened">
          <td colSpan={span}>
            <Snippet title={facts} code={sql}>
              <Sql sql={sql} values={values} />
            </Snippet>
            {more}
          </td>
        </tr>
      )}
    </>
  );
}
