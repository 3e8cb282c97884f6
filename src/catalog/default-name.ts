const MAX_NAME_BYTES = 63;

/** At most `bytes` of UTF-8, ending on a whole character. */
function clip(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}

function assemble(table: string, columns: string, suffix: string): string {
  const room = MAX_NAME_BYTES - suffix.length - (columns ? 2 : 1);
  const [tableBytes, columnBytes] = [Buffer.byteLength(table), Buffer.byteLength(columns)];
  if (tableBytes + columnBytes <= room) return columns ? `${table}_${columns}_${suffix}` : `${table}_${suffix}`;
  // The longer part gives way first.
  const forColumns = Math.min(columnBytes, Math.max(room - tableBytes, Math.floor(room / 2)));
  return [clip(table, room - forColumns), clip(columns, forColumns), suffix].filter(Boolean).join('_');
}

/** The name that Postgres gives an unnamed index or constraint, such as `books_author_id_fkey`. */
export function defaultName(
  table: string,
  columns: readonly string[],
  suffix: string,
  taken: (name: string) => boolean = () => false,
): string {
  const middle = suffix === 'pkey' ? '' : columns.join('_');
  for (let attempt = 0; ; attempt++) {
    const name = assemble(table, middle, suffix + (attempt || ''));
    if (!taken(name)) return name;
  }
}
