import { Frontend } from '../wire/frontend.js';
import { Portals } from './portals.js';
import { PreparedStatements } from './prepared.js';
import type { Request, Requests } from './requests.js';
import { type Portal, Running } from './running.js';
import type { SessionSettings } from './session.js';
import type { Statement, StatementSink } from './statement.js';
import { type Ending, endingsOf, Transactions } from './transactions.js';

const NOT_DECODED = 'a statement was prepared in traffic that was not decoded';
/** PHP's PDO ends each prepared statement with this, where other drivers send a Close message. Neither is a statement. */
const PDO_DEALLOCATE = /^DEALLOCATE pdo_stmt_[\da-f]{8}$/;

/** Follows statements from the start of their answers to the sink, with their effects on the session. */
export class Answering {
  readonly statements = new PreparedStatements();
  readonly portals: Portals;
  /** The statement being answered. */
  current: Running | undefined;
  /** How many statements of the Query being answered have ended. */
  private part = 0;
  private readonly transactions = new Transactions();
  /** Those of the Query or Execute being answered, once needed, and how many have happened. */
  private endings: readonly Ending[] | undefined;
  private ended = 0;
  private opensRoundTrip = true;
  private lastEnd = 0;
  /** The last statement before a Sync waits for its answer, since the commit there can still fail. */
  private held: Statement | undefined;

  constructor(
    private readonly requests: Requests,
    private readonly settings: SessionSettings,
    private readonly sink: StatementSink,
  ) {
    this.portals = new Portals(this.statements, settings, (suspended) => this.emit(suspended, undefined, false));
  }

  /** A new Query or Execute is being answered. */
  nextRequest(): void {
    this.part = 0;
    this.endings = undefined;
    this.ended = 0;
  }

  nextRoundTrip(): void {
    this.release();
    this.opensRoundTrip = true;
  }

  /** Starts a statement, or resumes a suspended one. */
  start(portal: Portal, request: Request): Running {
    this.current = portal.execution;
    portal.execution = undefined;
    if (!this.current) {
      const pipelined = request.answersBefore < this.requests.answers;
      this.current = new Running(portal, request, this.settings.session, this.part, this.opensRoundTrip, pipelined);
      if (!portal.finished) this.opensRoundTrip = false;
    }
    return this.current;
  }

  suspend(execution: Running, request: Request, time: number): void {
    this.stop(execution, request, time);
    execution.streamed = true;
    execution.portal.execution = execution;
  }

  /** `tag` is the command tag's count, or the tag if it has none. */
  complete(execution: Running, request: Request, time: number, tag: number | string): void {
    const { portal } = execution;
    this.stop(execution, request, time);
    this.part++;
    // Fetching from a portal that has run out runs nothing.
    if (portal.finished) return;
    portal.finished = true;
    if (typeof tag === 'number' && execution.rows === 0) execution.rows = tag;
    const ending = typeof tag === 'string' ? this.apply(tag, portal.prepared.sql) : undefined;
    const ends = ending === 'end' || ending === 'chain';
    if (ends) this.portals.closeAll();
    this.emit(execution, undefined, request.type === Frontend.Execute && this.requests.peek()?.type === Frontend.Sync);
    if (ends) this.transactions.end();
    if (ending === 'chain') this.transactions.begin();
  }

  fail(execution: Running, request: Request, time: number, error: Statement['error']): void {
    this.stop(execution, request, time);
    this.emit(execution, error, false);
  }

  /** An error in answer to Sync belongs to the statement before it. */
  failCommit(error: Statement['error']): void {
    if (this.held) this.held = { ...this.held, error };
  }

  /** ReadyForQuery has the last word on transactions. */
  ready(inTransaction: boolean): void {
    this.nextRoundTrip();
    if (inTransaction) {
      this.transactions.begin();
    } else {
      this.portals.closeAll();
      this.transactions.end();
    }
  }

  /** Traffic was missed. Named statements are kept, as drivers do not use a name twice. */
  interrupt(): void {
    this.current = undefined;
    this.statements.remove('');
    this.statements.gap = NOT_DECODED;
    this.portals.gap = NOT_DECODED;
    this.ready(false);
  }

  private stop(execution: Running, request: Request, time: number): void {
    execution.addTime(Math.max(request.time, this.lastEnd), time);
    this.lastEnd = time;
    this.current = undefined;
    this.requests.answers++;
  }

  /** Follows what a command does to the session. For one that may end a transaction, says whether it does. */
  private apply(tag: string, sql: string | undefined): Ending | undefined {
    if (tag === 'COMMIT' || tag === 'ROLLBACK') {
      this.endings ??= endingsOf(sql, this.settings.session.standardStrings);
      return this.endings[this.ended++] ?? 'end';
    }
    if (tag === 'BEGIN' || tag === 'START TRANSACTION') this.transactions.begin();
    else if (tag === 'DEALLOCATE') this.statements.deallocate(sql);
    else if (tag === 'DEALLOCATE ALL' || tag === 'DISCARD ALL') this.statements.removeNamed();
    else if (tag === 'CLOSE CURSOR ALL') this.portals.closeAll();
    return tag === 'PREPARE TRANSACTION' ? 'end' : undefined;
  }

  private emit(execution: Running, error: Statement['error'], hold: boolean): void {
    this.release();
    if (execution.portal.missed) {
      this.sink.lost(1, execution.portal.missed);
      return;
    }
    if (PDO_DEALLOCATE.test(execution.portal.prepared.sql ?? '')) return;
    this.held = execution.toStatement(this.transactions.current, error);
    if (!hold) this.release();
  }

  private release(): void {
    const { held } = this;
    this.held = undefined;
    if (held) this.sink.statement(held);
  }
}
