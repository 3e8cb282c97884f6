// The analysis thread's work: it decodes batches of bytes into executions, and passes them to the report, the log and
// the capture.
import { randomUUID } from 'node:crypto';
import type { CaptureWriter } from '../capture/writer.js';
import type { Prover } from '../cures/proof/answers.js';
import { recogniseOrm } from '../cures/recognise-orm.js';
import { ContextReader, Project } from '../executions/context-reader.js';
import { type Execution, shareTime } from '../executions/execution.js';
import { Intake } from '../executions/intake.js';
import { withoutCredentials } from '../executions/test-names.js';
import { Texts } from '../executions/texts.js';
import type { TrafficEvent } from '../executions/traffic.js';
import { readUnitEnds } from '../executions/unit-ends.js';
import type { QueryLog } from '../formats/query-log.js';
import { matchesAnyFile } from '../policy/patterns.js';
import type { Notice } from '../report/report.js';
import { ConnectionDecoder } from '../statements/connection-decoder.js';
import { sessionLoad } from '../statements/session-load.js';
import type { Statement } from '../statements/statement.js';
import { type Sent, sentOf } from '../views/sent-sql.js';
import { CLOSE, FROM_CLIENT, FROM_SERVER, forEachRecord, GAP, UNIT_ENDS } from './batch.js';
import { CatalogReads } from './catalog-reads.js';
import { Collector, faultOf } from './collector.js';
import { Logins } from './logins.js';
import { type Calls, FELL_BEHIND, type TrafficBatch, type WorkerSetup } from './messages.js';
import { viewsOf } from './views.js';

/** A hook's mapping, not yet checked. */
interface RawModels {
  readonly kind: 'raw-models';
  readonly models: unknown;
  relative(file: string): string;
}

type Decoded = Execution | TrafficEvent | RawModels;

export class Pipeline {
  readonly collector: Collector;
  readonly logins: Logins;
  log: QueryLog | undefined;
  capture: CaptureWriter | undefined;
  private readonly setup: WorkerSetup;
  private readonly project: Project;
  private readonly texts: Texts;
  private readonly catalogs: CatalogReads;
  private readonly decoders = new Map<number, ConnectionDecoder>();
  /** What has been decoded from the current batch. */
  private decoded: Decoded[] = [];
  /** The text of each execution among those, in their order, where the log view shows values. */
  private readonly sent: (Sent | undefined)[] = [];
  /** When the bytes that are being decoded were relayed. */
  private time = 0;
  private shedding = false;
  private shed = 0;

  constructor(setup: WorkerSetup) {
    this.setup = setup;
    this.project = new Project(setup.project, matchesAnyFile(setup.policy.appCode));
    this.logins = new Logins(setup.upstream);
    this.collector = new Collector(setup.policy, { isLive: setup.isLive });
    if (setup.before) this.collector.compareWith(setup.before);
    this.catalogs = new CatalogReads(this.logins);
    this.texts = new Texts((shape, comments, application, binds) => {
      const orm =
        shape.kind === 'unparsed'
          ? undefined
          : recogniseOrm({ sql: shape.text, application, binds, comments: comments.join(' ') });
      if (orm) this.collector.hints.set(shape, orm);
    });
  }

  async take(batch: TrafficBatch): Promise<void> {
    const decoded = this.decode(batch);
    const sent = this.sent.splice(0).values();
    for (const item of decoded) {
      if ('kind' in item) {
        if (item.kind === 'raw-models') await this.learn(item);
        else this.event(item);
        continue;
      }
      const due = this.catalogDueFor(item);
      if (due !== undefined) {
        const event = await this.catalogs.read(item.caller, due);
        // A template may be closed to connections, which matters only if its clone cannot be read either.
        if (event && (event.kind === 'catalog' || due === item.caller.database)) this.event(event);
      }
      this.collector.execution(item, sent.next().value);
      if (!item.context?.fromSession) this.log?.write(item);
      this.capture?.execution(item);
    }
    this.capture?.flush();
    this.log?.flush();
  }

  event(event: TrafficEvent): void {
    if (event.kind === 'lost') this.catalogs.distrust();
    else if (event.kind === 'disconnected') this.catalogs.forget(event.connection);
    this.collector.event(event);
    this.capture?.event(event);
  }

  calls(): Calls {
    const { collector } = this;
    const views = viewsOf(collector, this.setup.showValues, () => this.notices());
    let prover: Promise<Prover> | undefined;
    const proving = () => {
      prover ??= import('./proof.js').then(
        ({ LiveProver }) => new LiveProver(collector, this.logins, this.setup.showValues),
      );
      return prover;
    };
    return {
      ...views,
      prove: async (id) => (await proving()).prove(id),
      explainEntry: async (sequence) => (await proving()).explainEntry(sequence),
      explainShape: async (id) => (await proving()).explainShape(id),
      reset: async () => collector.reset(Date.now()),
      forgetBefore: async () => collector.compareWith(undefined),
      lastRun: async (id) => collector.ledger().lastRun(id, collector.figures.helpers),
      openScope: async (request) => {
        if (!collector.scopes.hasRoom) return undefined;
        const id = randomUUID();
        this.event({ kind: 'scope-opened', id, request: { ...request, name: withoutCredentials(request.name) } });
        return id;
      },
      closeScope: async (id) => {
        const result = collector.closeScope(id);
        if (result) this.capture?.event({ kind: 'scope-closed', id });
        return result;
      },
      finish: async () => {
        collector.endTraffic();
        this.capture?.end();
        await this.log?.drain();
        return views.report();
      },
    };
  }

  private async learn({ models, relative }: RawModels): Promise<void> {
    const { data } = (await import('../executions/models-schema.js')).mappingSchema.safeParse(models);
    if (!data) return;
    const tables = data.tables.map((model) => ({ ...model, file: model.file && relative(model.file) }));
    this.event({ kind: 'models', orm: data.orm, tables });
  }

  private catalogDueFor(execution: Execution): string | undefined {
    try {
      return this.catalogs.dueFor(execution, this.collector.databases);
    } catch {
      // The collector will hit the same fault next, and report it.
      return undefined;
    }
  }

  private notices(): Notice[] {
    const notices: Notice[] = [];
    if (this.log?.problem) notices.push({ kind: 'log-failed', message: this.log.problem });
    if (this.capture?.problem) notices.push({ kind: 'capture-failed', message: this.capture.problem });
    return notices;
  }

  private decode({ buffer, length, shed }: TrafficBatch): Decoded[] {
    const bytes = Buffer.from(buffer);
    this.shedding = shed;
    forEachRecord(buffer, length, (kind, connection, time, from, to) => {
      if (kind === UNIT_ENDS) {
        for (const end of readUnitEnds(bytes.toString('utf8', from, to))) this.decoded.push(end);
        return;
      }
      const opens = kind !== FROM_CLIENT && kind !== FROM_SERVER && to > from;
      const decoder =
        this.decoders.get(connection) ?? (opens ? this.open(connection, bytes.subarray(from, to), time) : undefined);
      if (!decoder) return;
      this.time = time;
      decoder.remembersRows = !shed;
      if (kind === FROM_CLIENT) decoder.fromClient(bytes, from, to, time);
      else if (kind === FROM_SERVER) {
        const before = this.decoded.length;
        decoder.fromServer(bytes, from, to, time);
        if (this.decoded.length > before + 1) shareTime(this.decoded.slice(before).filter((item) => 'shape' in item));
      } else if (kind === GAP) decoder.gap();
      else if (kind === CLOSE) {
        decoder.close(time);
        this.decoders.delete(connection);
        this.decoded.push({ kind: 'disconnected', connection });
      }
    });
    const { decoded } = this;
    if (this.shed > 0) decoded.push({ kind: 'lost', count: this.shed, reason: FELL_BEHIND });
    this.decoded = [];
    this.shed = 0;
    return decoded;
  }

  private open(connection: number, startup: Buffer, time: number): ConnectionDecoder {
    const lost = (count: number, reason: string) => void this.decoded.push({ kind: 'lost', count, reason });
    const intake = new Intake(this.texts, time, this.setup.showValues || this.setup.storeValues, lost);
    const take = (statement: Statement) => {
      try {
        if (this.shedding) this.shed++;
        else {
          this.decoded.push(intake.read(statement));
          if (this.setup.showValues) this.sent.push(sentOf(statement));
        }
      } catch (error) {
        lost(1, faultOf(error));
      }
    };
    const hook = new ContextReader(this.project, {
      lost,
      models: (models, relative) => this.decoded.push({ kind: 'raw-models', models, relative }),
      load: (sql, key, context) => take(sessionLoad(decoder.settings.session, sql, key, context, this.time)),
      note: (note) => this.decoded.push({ kind: 'hook-note', note }),
    });
    const decoder: ConnectionDecoder = new ConnectionDecoder(connection, startup, {
      context: (json, before) => hook.read(json, before),
      lost,
      statement: take,
    });
    this.decoders.set(connection, decoder);
    this.decoded.push({ kind: 'connected' });
    return decoder;
  }
}
