import {
  Backend,
  readCommandComplete,
  readErrorResponse,
  readParameterDescription,
  readParameterStatus,
  readReadyForQuery,
} from '../wire/backend.js';
import { HEADER_BYTES, type MessageHandler } from '../wire/framer.js';
import { Frontend } from '../wire/frontend.js';
import { ProtocolError, type Reader } from '../wire/reader.js';
import type { Answering } from './answering.js';
import { describe, NO_COLUMNS } from './description.js';
import { MAX_MESSAGE_BYTES, MESSAGE_HEAD_BYTES } from './limits.js';
import type { Prepared } from './prepared.js';
import type { Request, Requests } from './requests.js';
import { Portal, type Running } from './running.js';
import type { SessionSettings } from './session.js';
import type { Statement } from './statement.js';

const DISCONNECTED = { code: '08006', message: 'the connection closed before the statement was answered' };

const unexpected = () => new ProtocolError('an answer matches no request');

/**
 * The server's side of a connection. It answers in order, so each message belongs to the oldest unanswered request,
 * and a request takes effect only when it is answered.
 */
export class Answers implements MessageHandler {
  /** When the bytes now being read were sent. */
  time = 0;
  remembersRows = true;
  /** The request being answered. */
  private request: Request | undefined;
  /** Whether it is a Query that has had any answer. */
  private queryAnswered = false;
  private loggedIn = false;
  /** True from an error to the next ReadyForQuery, which a FATAL one never gets. */
  private failed = false;
  private copyingIn = false;
  /** The columns of the last Query's result, which a loop gets again and again. */
  private lastOfQuery = NO_COLUMNS;

  constructor(
    private readonly requests: Requests,
    private readonly runs: Answering,
    private readonly settings: SessionSettings,
  ) {}

  wanted(type: number, size: number): number {
    switch (type) {
      case Backend.DataRow:
        return size <= MAX_MESSAGE_BYTES ? size : 0;
      case Backend.CommandComplete:
      case Backend.ReadyForQuery:
      case Backend.RowDescription:
      case Backend.ParameterDescription:
      case Backend.ParameterStatus:
      case Backend.ErrorResponse:
        return size <= MAX_MESSAGE_BYTES ? size : MESSAGE_HEAD_BYTES;
      default:
        return 0;
    }
  }

  message(type: number, body: Reader): void {
    if (type === Backend.DataRow) this.running().addRow(body, this.settings.encoding, this.remembersRows);
    else if (type === Backend.CopyData) this.running().bytes += HEADER_BYTES + body.size;
    else this.control(type, body);
  }

  /** Forgets all that is unanswered, and says how much that was. */
  interrupt(): { statements: number; roundTrips: number } {
    const pending = { statements: 0, roundTrips: 0 };
    for (let request = this.current(); request; request = this.advance()) {
      if (request.type === Frontend.Query || request.type === Frontend.Execute) pending.statements++;
      if (request.type === Frontend.Query || request.type === Frontend.Sync) pending.roundTrips++;
    }
    this.runs.interrupt();
    return pending;
  }

  /** The server is ready, and the request that led to it is done with. */
  resume(inTransaction: boolean): void {
    this.loggedIn = true;
    this.failed = false;
    this.copyingIn = false;
    this.requests.resume();
    this.runs.ready(inTransaction);
  }

  /** The connection is gone. Statements in flight end with an error, unless the server had given up before them. */
  close(): void {
    for (let request = this.current(); request && this.loggedIn && !this.failed; request = this.advance()) {
      if (request.type === Frontend.Parse || request.type === Frontend.Bind) this.accept(request);
      else if (request.type === Frontend.Sync) this.runs.nextRoundTrip();
      else if (request.type === Frontend.Execute || request.type === Frontend.Query) {
        if (this.runs.current || !this.queryAnswered) this.fail(this.running(), request, DISCONNECTED);
        if (request.type === Frontend.Query) this.runs.nextRoundTrip();
      }
    }
    this.runs.ready(false);
  }

  /** Authentication, notices, notifications, function results and unknown messages tell nothing of statements. */
  private control(type: number, body: Reader): void {
    switch (type) {
      case Backend.ParseComplete:
        this.accept(this.finish(Frontend.Parse));
        break;
      case Backend.BindComplete:
        this.accept(this.finish(Frontend.Bind));
        break;
      case Backend.CloseComplete:
        this.accept(this.finish(Frontend.Close));
        break;
      case Backend.ParameterDescription: {
        const prepared = this.runs.statements.get(this.expect(Frontend.Describe).name);
        if (prepared) this.runs.statements.describeParameters(prepared, readParameterDescription(body));
        break;
      }
      case Backend.RowDescription:
        this.described(body);
        break;
      case Backend.NoData:
        this.described(undefined);
        break;
      case Backend.CommandComplete:
        this.completed(readCommandComplete(body));
        break;
      case Backend.PortalSuspended:
        this.runs.suspend(this.running(), this.finish(Frontend.Execute), this.time);
        break;
      case Backend.EmptyQueryResponse:
        if (this.runs.current) throw unexpected();
        if (this.current()?.type === Frontend.Query) this.queryAnswered = true;
        else this.finish(Frontend.Execute);
        break;
      case Backend.CopyInResponse:
        this.running();
        this.copyingIn = true;
        this.requests.beginCopy();
        break;
      case Backend.ErrorResponse:
        this.error(readErrorResponse(body, this.settings.encoding));
        break;
      case Backend.ParameterStatus: {
        const { parameterName, parameterValue } = readParameterStatus(body, this.settings.encoding);
        this.settings.report(parameterName, parameterValue);
        break;
      }
      case Backend.ReadyForQuery:
        this.ready(readReadyForQuery(body));
    }
  }

  private current(): Request | undefined {
    return this.request ?? this.advance();
  }

  private advance(): Request | undefined {
    this.request = this.requests.take();
    this.queryAnswered = false;
    this.runs.nextRequest();
    return this.request;
  }

  private expect(type: number): Request {
    const request = this.current();
    if (request?.type !== type) throw unexpected();
    return request;
  }

  private finish(type: number): Request {
    const request = this.expect(type);
    this.request = undefined;
    return request;
  }

  /** Gives a Parse, Bind or Close its effect. */
  private accept(request: Request): void {
    const { statements, portals } = this.runs;
    if (request.type === Frontend.Bind) portals.open(portals.read(request));
    else if (request.prepared) statements.add(request.name, request.prepared);
    else if (request.isPortal) portals.close(request.name);
    else statements.remove(request.name);
  }

  /** The statement that a part of a result belongs to. */
  private running(): Running {
    return this.runs.current ?? this.begin();
  }

  private begin(): Running {
    const request = this.current();
    if (request?.type === Frontend.Execute) return this.runs.start(this.runs.portals.get(request.name), request);
    if (request?.type !== Frontend.Query) throw unexpected();
    // A Query takes the place of the unnamed statement and portal.
    this.runs.statements.remove('');
    this.runs.portals.close('');
    this.queryAnswered = true;
    return this.runs.start(new Portal('', request.prepared as Prepared), request);
  }

  /** Takes a RowDescription, or NoData. */
  private described(body: Reader | undefined): void {
    if (body && this.current()?.type === Frontend.Query) {
      if (this.runs.current) throw unexpected();
      this.lastOfQuery = describe(body, this.settings, this.lastOfQuery);
      this.begin().portal.describe(this.lastOfQuery);
      return;
    }
    const { name, isPortal } = this.finish(Frontend.Describe);
    const portal = isPortal ? this.runs.portals.get(name) : undefined;
    const prepared = portal ? portal.prepared : this.runs.statements.get(name);
    if (!prepared) return;
    prepared.description = body ? describe(body, this.settings, prepared.description) : NO_COLUMNS;
    // The rows of a suspended portal must stay as wide as those already remembered.
    if (portal && !portal.execution) portal.describe(prepared.description);
  }

  private completed(tag: number | string): void {
    const execution = this.running();
    const request = this.request as Request;
    if (this.copyingIn) this.requests.ignoredSyncs = 0;
    this.endCopy(execution, request);
    if (request.type === Frontend.Execute) this.request = undefined;
    this.runs.complete(execution, request, this.time, tag);
  }

  private fail(execution: Running, request: Request, error: Statement['error']): void {
    this.endCopy(execution, request);
    this.runs.fail(execution, request, this.time, error);
  }

  private endCopy(execution: Running, request: Request): void {
    if (!this.copyingIn) return;
    execution.bytes += request.copied;
    request.copied = 0;
    this.copyingIn = false;
  }

  private error(error: Statement['error']): void {
    const request = this.loggedIn && !this.failed ? this.current() : undefined;
    this.failed = true;
    if (!request || request.type === Frontend.FunctionCall) return;
    if (request.type === Frontend.Sync) {
      this.runs.failCommit(error);
    } else if (request.type === Frontend.Query) {
      this.fail(this.running(), request, error);
    } else {
      const portal = this.subjectOf(request);
      if (portal) this.fail(this.runs.current ?? this.runs.start(portal, request), request, error);
      this.request = undefined;
      this.requests.skipToSync();
    }
  }

  /** What a failed message of the extended protocol was about. */
  private subjectOf(request: Request): Portal | undefined {
    const { statements, portals } = this.runs;
    if (request.type === Frontend.Bind) return portals.read(request);
    if (request.type === Frontend.Close) return undefined;
    if (request.type === Frontend.Execute || request.isPortal) return portals.get(request.name);
    const prepared = request.prepared ?? statements.get(request.name);
    return prepared && new Portal('', prepared);
  }

  private ready(inTransaction: boolean): void {
    const request = this.loggedIn ? this.current() : undefined;
    if (request) {
      const isItsAnswer =
        request.type === Frontend.Sync ||
        request.type === Frontend.FunctionCall ||
        (request.type === Frontend.Query && this.queryAnswered);
      if (this.runs.current || (!isItsAnswer && this.requests.ignoredSyncs === 0)) throw unexpected();
      if (isItsAnswer) this.request = undefined;
      else this.requests.ignoredSyncs--;
    }
    this.resume(inTransaction);
  }
}
