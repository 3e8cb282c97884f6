/** Where the proxy hands a copy of what it relays. No method throws or blocks. */
export interface Tap {
  /** A session begins. `startup` is its whole StartupMessage; TLS negotiation and cancel requests are never tapped. */
  open(connection: number, startup: Buffer): void;
  /** Bytes that the app sent after its StartupMessage, in clear and cut anywhere. Valid only during the call. */
  fromClient(connection: number, bytes: Buffer): void;
  /** Bytes that the app was sent, tapped in the same tick as they are written to it. Valid only during the call. */
  fromServer(connection: number, bytes: Buffer): void;
  close(connection: number): void;
  /** A hook's greeting, then lines in which it says that units of work have ended. Valid only during the call. */
  unitsEnded(lines: Buffer): void;
  /** True while the tap wants the app slowed: a socket that has just been tapped then pauses until `onDrain`. */
  readonly congested: boolean;
  /** Calls `listener` once, when `congested` turns false. */
  onDrain(listener: () => void): void;
}
