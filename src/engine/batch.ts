// The binary format in which the main thread sends copies of the traffic to the analysis thread.

/** A batch is records end to end: kind (1 byte), connection (4), time (8), length (4), then that many bytes. */
export const OPEN = 0;
export const FROM_CLIENT = 1;
export const FROM_SERVER = 2;
/** Some of the connection's bytes were left out here. */
export const GAP = 3;
export const CLOSE = 4;
/** Lines from a hook on units of work that have ended. They belong to no connection. */
export const UNIT_ENDS = 5;

export const RECORD_HEAD = 17;

export function writeHead(
  view: DataView,
  at: number,
  kind: number,
  connection: number,
  time: number,
  length: number,
): void {
  view.setUint8(at, kind);
  view.setUint32(at + 1, connection);
  view.setFloat64(at + 5, time);
  view.setUint32(at + 13, length);
}

export type RecordVisitor = (kind: number, connection: number, time: number, from: number, to: number) => void;

export function forEachRecord(buffer: ArrayBuffer, length: number, visit: RecordVisitor): void {
  const view = new DataView(buffer);
  for (let at = 0; at < length; ) {
    const end = at + RECORD_HEAD + view.getUint32(at + 13);
    visit(view.getUint8(at), view.getUint32(at + 1), view.getFloat64(at + 5), at + RECORD_HEAD, end);
    at = end;
  }
}
