// Links to pages that may not be there: the log keeps only recent statements, and an HTML report only some of everything.
import type { ComponentChildren } from 'preact';
import type { LogQuery } from '../../../src/views/views.js';
import type { HeldView } from '../data/backend.js';
import { useBackend, useData } from '../data/use-data.js';
import { plural } from '../format.js';
import { href } from '../route.js';

interface Props {
  readonly view: HeldView;
  readonly id: string | undefined;
  readonly params?: Parameters<typeof href>[2];
  readonly class?: string;
  readonly onClick?: () => void;
  /** True if the words are worth showing without their link, as a name is. */
  readonly isName?: boolean;
  readonly children: ComponentChildren;
}

export function LinkTo({ view, id, params, isName, children, ...attributes }: Props) {
  const { holds } = useBackend();
  if (id === undefined) return null;
  if (holds && !holds(view, id)) return isName ? <span class={attributes.class}>{children}</span> : null;
  // A statement has no page of its own, but an open row.
  const address = view === 'shapes' ? href(view, undefined, { search: id, open: id }) : href(view, id, params);
  return (
    <a {...attributes} href={address}>
      {children}
    </a>
  );
}

/** Says how many lines of the log match, and leads to them. With none, it shows nothing. */
export function LogLink({ only }: { readonly only: Pick<LogQuery, 'search' | 'unit' | 'finding'> }) {
  const lines = useData((backend) => backend.log({ ...only, offset: 0, limit: 1 }), JSON.stringify(only)).data?.total;
  return lines ? <a href={href('log', undefined, only)}>{plural(lines, 'log line')}</a> : null;
}
