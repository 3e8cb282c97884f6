/** Characters of a statement's text that the views and the query log show. */
export const MAX_SHOWN_SQL = 20_000;

export const shownSql = (text: string) => (text.length > MAX_SHOWN_SQL ? `${text.slice(0, MAX_SHOWN_SQL)}…` : text);
