/** A `client_encoding`. */
export interface Encoding {
  readonly name: string;
  decode(bytes: Buffer, from: number, to: number): string;
}

export const UTF8: Encoding = { name: 'UTF8', decode: (bytes, from, to) => bytes.toString('utf8', from, to) };
const LATIN1: Encoding = { name: 'LATIN1', decode: (bytes, from, to) => bytes.toString('latin1', from, to) };

/** Postgres's names that the Encoding Standard spells in a way of its own. */
const LABELS = new Map(
  Object.entries({
    LATIN7: 'iso-8859-13',
    LATIN8: 'iso-8859-14',
    LATIN9: 'iso-8859-15',
    LATIN10: 'iso-8859-16',
    WIN866: 'ibm866',
    KOI8R: 'koi8-r',
    KOI8U: 'koi8-u',
    EUC_CN: 'gbk',
    EUC_JIS_2004: 'euc-jp',
    SHIFT_JIS_2004: 'shift_jis',
    UHC: 'euc-kr',
  }),
);

/** `name` is as ParameterStatus reports it. One that Node cannot decode is read byte for byte, which keeps equality. */
export function encodingNamed(name: string): Encoding {
  if (name === 'UTF8' || name === 'UNICODE' || name === 'SQL_ASCII') return UTF8;
  if (name === 'LATIN1') return LATIN1;
  try {
    const decoder = new TextDecoder(LABELS.get(name) ?? name.replace(/^WIN/, 'windows-').replaceAll('_', '-'));
    // Streaming avoids a shortcut in some Node versions that reads windows-1252 as Latin-1.
    return {
      name,
      decode: (bytes, from, to) => decoder.decode(bytes.subarray(from, to), { stream: true }) + decoder.decode(),
    };
  } catch {
    return LATIN1;
  }
}
