import { NO_BYTES } from '../wire/bytes.js';
import { Framer } from '../wire/framer.js';
import { ProtocolError } from '../wire/reader.js';
import { readStartup } from '../wire/startup.js';
import { Answering } from './answering.js';
import { Answers } from './answers.js';
import { Requests } from './requests.js';
import { SessionSettings } from './session.js';
import type { StatementSink } from './statement.js';

/** ReadyForQuery, but for its status byte. */
const READY = Buffer.from('Z\0\0\0\x05', 'latin1');
const READY_BYTES = READY.length + 1;

/**
 * Turns one connection's traffic into statements. Bytes may be cut anywhere, and need be valid only during the call.
 * No method throws: what cannot be decoded is reported to the sink as lost, and decoding resumes as after a gap.
 */
export class ConnectionDecoder {
  /** While false, rows are counted and their values are skipped. */
  remembersRows = true;
  readonly settings: SessionSettings;
  private readonly requests: Requests;
  private readonly answers: Answers;
  private readonly client: Framer;
  private readonly server: Framer;
  /** A replication connection is `off` from the start: it carries none of an app's statements. */
  private state: 'decoding' | 'adrift' | 'off';
  /** While adrift: the server's last few bytes, and how many coming round trips are already reported as lost. */
  private tail = NO_BYTES;
  private reportedRoundTrips = 0;

  constructor(
    connection: number,
    startup: Buffer,
    private readonly sink: StatementSink,
  ) {
    const parameters = readStartup(startup);
    const settings = new SessionSettings(connection, parameters);
    this.settings = settings;
    this.requests = new Requests(settings, sink);
    this.answers = new Answers(this.requests, new Answering(this.requests, settings, sink), settings);
    this.client = new Framer(this.requests);
    this.server = new Framer(this.answers);
    this.state = /^(?:database|t|on|y|1)/i.test(parameters.get('replication') ?? '') ? 'off' : 'decoding';
  }

  fromClient(bytes: Buffer, from: number, to: number, time: number): void {
    if (this.state !== 'decoding') return;
    this.requests.time = time;
    try {
      this.client.push(bytes, from, to);
    } catch (error) {
      this.loseTrack(reasonFor(error));
    }
  }

  fromServer(bytes: Buffer, from: number, to: number, time: number): void {
    if (this.state === 'adrift') this.seekReady(bytes.subarray(from, to), true);
    else if (this.state === 'decoding') {
      this.answers.time = time;
      this.answers.remembersRows = this.remembersRows;
      try {
        this.server.push(bytes, from, to);
      } catch (error) {
        this.loseTrack(reasonFor(error));
        this.seekReady(bytes.subarray(from, to), false);
      }
    }
  }

  /** Bytes were dropped. Decoding resumes after a chunk from the server that ends with ReadyForQuery. */
  gap(): void {
    this.tail = NO_BYTES;
    if (this.state === 'decoding') this.loseTrack('traffic was dropped');
  }

  close(time: number): void {
    this.answers.time = time;
    try {
      if (this.state === 'decoding') this.answers.close();
    } catch (error) {
      this.loseTrack(reasonFor(error));
    }
    this.state = 'off';
  }

  private loseTrack(reason: string): void {
    this.state = 'adrift';
    this.requests.forgetContext();
    this.client.reset();
    this.server.reset();
    const pending = this.answers.interrupt();
    this.reportedRoundTrips = Math.max(pending.roundTrips, 1);
    this.sink.lost(Math.max(pending.statements, 1), reason);
  }

  /** An app that has had its answer starts a new message, so both directions are in step after ReadyForQuery. */
  private seekReady(chunk: Buffer, isUnread: boolean): void {
    const stream = this.tail.length > 0 ? Buffer.concat([this.tail, chunk]) : chunk;
    let roundTrips = 0;
    let status: number | undefined;
    for (let at = stream.indexOf(READY); at >= 0; at = stream.indexOf(READY, at + READY.length)) {
      if (at + READY_BYTES <= stream.length) roundTrips++;
      if (at + READY_BYTES === stream.length) status = stream[at + READY.length];
    }
    const unreported = isUnread ? roundTrips - this.reportedRoundTrips : 0;
    this.reportedRoundTrips = Math.max(this.reportedRoundTrips - roundTrips, 0);
    if (unreported > 0) this.sink.lost(unreported, 'statements passed before decoding could resume');

    if (status === undefined) {
      this.tail = Buffer.from(stream.subarray(-READY.length));
    } else {
      this.tail = NO_BYTES;
      this.state = 'decoding';
      this.answers.resume(String.fromCharCode(status) !== 'I');
    }
  }
}

/** Another error's message might quote the traffic. */
const reasonFor = (error: unknown): string =>
  error instanceof ProtocolError
    ? error.message
    : `internal error (${error instanceof Error ? error.name : 'unknown'})`;
