/** What a statement tagged COMMIT or ROLLBACK does. The tag is the same for all three. */
export type Ending = 'end' | 'chain' | 'savepoint';

const NONE: readonly Ending[] = [];

/** Numbers a connection's explicit transactions. */
export class Transactions {
  /** 0 outside any. */
  current = 0;
  private count = 0;

  /** Does nothing within a transaction, as BEGIN does. */
  begin(): void {
    if (this.current === 0) this.current = ++this.count;
  }

  end(): void {
    this.current = 0;
  }
}

/** The endings of the COMMIT, END, ROLLBACK and ABORT statements of `sql`, in order. Any past the last are `end`. */
export function endingsOf(sql: string | undefined, standardStrings: boolean): readonly Ending[] {
  if (sql === undefined || !/\b(?:to|chain)\b/i.test(sql)) return NONE;
  const endings: Ending[] = [];
  let inFunctionBody = false;
  for (const statement of withoutQuotedText(sql, standardStrings).toLowerCase().split(';')) {
    if (inFunctionBody) {
      inFunctionBody = !/^\s*end\b/.test(statement);
    } else if (/^\s*(?:commit|end|rollback|abort)\b(?!\s+prepared\b)/.test(statement)) {
      if (/\bto\b/.test(statement)) endings.push('savepoint');
      else endings.push(/\band\s+chain\b/.test(statement) ? 'chain' : 'end');
    } else {
      inFunctionBody = /\bbegin\s+atomic\b(?!\s+end\b)/.test(statement);
    }
  }
  return endings;
}

/** Puts a space for each comment, string and quoted name. */
function withoutQuotedText(sql: string, standardStrings: boolean): string {
  const opener = /--|\/\*|["']|(?<![\w$\u0080-\uffff])(?:[eE]'|\$[\w\u0080-\uffff]*\$)/g;
  let plain = '';
  let at = 0;
  for (let match = opener.exec(sql); match; match = opener.exec(sql)) {
    plain += `${sql.slice(at, match.index)} `;
    at = endOfQuoted(sql, opener.lastIndex, match[0], standardStrings);
    opener.lastIndex = at;
  }
  return plain + sql.slice(at);
}

function endOfQuoted(sql: string, from: number, opener: string, standardStrings: boolean): number {
  const isString = opener.endsWith("'");
  const escapes = isString && (opener.length === 2 || !standardStrings);
  const closer = isString ? "'" : opener === '--' ? '\n' : opener === '/*' ? '*/' : opener;
  let depth = 1;
  let at = from;
  while (at < sql.length && depth > 0) {
    if (escapes && (sql[at] === '\\' || sql.startsWith("''", at))) {
      at += 2;
    } else if (opener === '/*' && sql.startsWith(opener, at)) {
      depth++;
      at += 2;
    } else if (sql.startsWith(closer, at)) {
      depth--;
      at += closer.length;
    } else {
      at++;
    }
  }
  return at;
}
