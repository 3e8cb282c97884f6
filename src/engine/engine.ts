// The main thread's entry to live analysis: it opens the output files, starts the analysis thread and forwards
// questions to it.
import { closeSync, constants, fstatSync, ftruncateSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { headerLine, packed } from '../capture/format.js';
import type { FactSource } from '../cures/facts.js';
import type { Prover } from '../cures/proof/answers.js';
import type { TrafficEvent } from '../executions/traffic.js';
import type { Policy } from '../policy/policy.js';
import type { Tap } from '../proxy/tap.js';
import type { Upstream } from '../proxy/upstream.js';
import type { Notice, Report } from '../report/report.js';
import { causeOf, UserError } from '../user-error.js';
import type { ReportSource } from '../views/views.js';
import { askedViews } from './asked-views.js';
import { BatchingTap } from './batching-tap.js';
import type { ToWorker } from './messages.js';
import type { EngineOptions } from './options.js';
import { AnalysisThread } from './thread.js';

export interface Engine extends ReportSource, FactSource {
  readonly tap: Tap;
  readonly prover: Prover;
  /** Call as soon as the proxy listens. Until then an earlier capture is left alone, as it may be another pgsleuth's. */
  beginCapture(): void;
  /** The statements so far, which unlike a report cost nothing to ask for. */
  analysed(): number;
  /** Puts a notice in the report for as long as a problem lasts. Without a message, it takes the notice away. */
  setProblem(kind: Notice['kind'], message: string | undefined): void;
  /** Judges by another config from now on, and applies what it can of that to the findings so far. */
  setPolicy(policy: Policy): void;
  /** Gives the catalog reads a login for a server that the app names. */
  addLogin(server: number, login: Upstream): void;
  /** Tells analysis and the capture what the traffic does not show. */
  addEvent(event: TrafficEvent): void;
  /** Call once the proxy has closed. It analyses what is left, and ends the log and the capture. The views still answer. */
  finish(): Promise<Report>;
  stop(): Promise<void>;
}

const CHANGE_MS = 200;

/** Runs a file operation, and turns its failure into an error for the user. */
function writing<Result>(path: string, option: string, write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    throw new UserError(`Cannot write ${path}: ${causeOf(error)}. Give ${option} a file that can be written.`);
  }
}

function openOutput(path: string, option: string): number {
  return writing(path, option, () => {
    mkdirSync(dirname(path), { recursive: true });
    return openSync(path, 'a');
  });
}

/** A write to a named pipe whose reader has stalled must fail and not block, or the process could never exit. */
function openLog(path: string): number {
  const descriptor = openOutput(path, '--log');
  if (!fstatSync(descriptor).isFIFO()) return descriptor;
  const nonBlocking = writing(path, '--log', () => openSync(path, constants.O_WRONLY | constants.O_NONBLOCK));
  closeSync(descriptor);
  return nonBlocking;
}

/** Starts analysis on a thread of its own. The tap takes traffic at once, while that thread is still loading. */
export function startEngine({ log, record, overload, ...options }: EngineOptions): Engine {
  const origin = Date.now();
  const logFile = typeof log === 'string' ? openLog(log) : undefined;
  const captureFile = record === undefined ? undefined : openOutput(record, '--record');
  const gzip = /\.gz$/i.test(record ?? '');
  const listeners = new Set<() => void>();
  /** The messages that a restarted thread must be sent again. */
  const lasting = new Map<string, ToWorker>();
  const problems = new Map<Notice['kind'], string>();
  let timer: NodeJS.Timeout | undefined;

  function changed(): void {
    if (listeners.size === 0) return;
    timer ??= setTimeout(() => {
      timer = undefined;
      for (const listener of listeners) listener();
    }, CHANGE_MS).unref();
  }

  const tap = new BatchingTap(overload, (message) => thread.send(message));
  const thread = new AnalysisThread(
    {
      ...options,
      isLive: overload === 'shed',
      log: typeof log === 'number' ? log : logFile,
      capture: captureFile === undefined ? undefined : { descriptor: captureFile, origin, gzip },
    },
    {
      done(buffer) {
        tap.done(buffer);
        changed();
      },
      changed,
      restarted() {
        for (const message of lasting.values()) thread.send(message);
        tap.restart();
        changed();
      },
    },
  );

  const ask: AnalysisThread['call'] = (method, argument) => {
    tap.flush();
    return thread.call(method, argument);
  };

  function withProblems(report: Report): Report {
    return { ...report, notices: [...[...problems].map(([kind, message]) => ({ kind, message })), ...report.notices] };
  }

  return {
    tap,
    beginCapture() {
      if (record === undefined || captureFile === undefined) return;
      writing(record, '--record', () => {
        if (fstatSync(captureFile).isFile()) ftruncateSync(captureFile);
        writeSync(captureFile, packed(headerLine(origin), gzip));
      });
    },
    analysed: () => thread.statements,
    ...askedViews(ask),
    report: () => ask('report').then(withProblems),
    prover: {
      prove: (id) => ask('prove', id),
      explainEntry: (sequence) => ask('explainEntry', sequence),
      explainShape: (id) => ask('explainShape', id),
    },
    reset: () => ask('reset').finally(changed),
    forgetBefore: () => ask('forgetBefore').finally(changed),
    lastRun: (id) => ask('lastRun', id),
    openScope: (request) => ask('openScope', request),
    closeScope: (id) => ask('closeScope', id).finally(changed),
    onChange(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    addLogin(server, login) {
      const key = JSON.stringify([server, login.user, login.password]);
      if (lasting.has(key)) return;
      lasting.set(key, { kind: 'login', server, login });
      thread.send({ kind: 'login', server, login });
    },
    addEvent(event) {
      if (event.kind === 'server') lasting.set(`server ${event.server}`, { kind: 'event', event });
      thread.send({ kind: 'event', event });
      changed();
    },
    setProblem(kind, message) {
      if (message === undefined) problems.delete(kind);
      else problems.set(kind, message);
      changed();
    },
    setPolicy(policy) {
      lasting.set('policy', { kind: 'policy', policy });
      thread.send({ kind: 'policy', policy });
      changed();
    },
    finish: () =>
      ask('finish')
        .catch(() => ask('finish'))
        .then(withProblems, (error: Error) => {
          throw new UserError(`No verdict: ${error.message}. Run it again, and report this if it recurs.`, 3);
        }),
    async stop() {
      clearTimeout(timer);
      await thread.stop();
      for (const descriptor of [logFile, captureFile]) if (descriptor !== undefined) closeSync(descriptor);
    },
  };
}
