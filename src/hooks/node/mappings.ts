// The mappings of the ORMs that are running, as the bodies of `models` messages.
import { guarded } from './notes.js';

/** See `MappedAssociation` and `Model` in src/executions/models.ts. */
export interface ReportedAssociation {
  readonly name: string;
  readonly kind: 'to-one' | 'to-many' | 'many-to-many';
  readonly target: string;
  readonly columns: readonly string[];
  readonly targetColumns: readonly string[];
  readonly through?: { table: string; columns: readonly string[]; targetColumns: readonly string[] } | undefined;
  readonly eager?: boolean;
  readonly scoped?: boolean;
}

export interface ReportedModel {
  readonly name: string;
  readonly file?: string | undefined;
  readonly line?: number | undefined;
  readonly schema?: string | undefined;
  readonly table: string;
  readonly parent?: string | undefined;
  readonly fields: Readonly<Record<string, string>>;
  readonly associations: readonly ReportedAssociation[];
}

/** Gives nothing while the ORM is still starting. */
type MappingReader = () => readonly ReportedModel[] | undefined;

const MAX_BYTES = 200_000;
const MAX_UNREAD = 100;

const unread = new Map<object, { orm: string; read: MappingReader }>();
/** The latest text of each class. Tests build the same mapping many times over. */
const texts = new Map<string, string>();
const bodies: string[] = [];
const sentByMark = new Map<string, number>();

/** The mapping is read before the next statement, by when the app has finished declaring it. */
export function mappingChanged(owner: object, orm: string, read: MappingReader): void {
  unread.set(owner, { orm, read });
  if (unread.size > MAX_UNREAD) unread.delete(unread.keys().next().value as object);
}

function add(orm: string, models: readonly ReportedModel[]): void {
  let batch: string[] = [];
  let bytes = 0;
  const flush = (): void => {
    if (batch.length > 0) bodies.push(`{"models":{"orm":"${orm}","tables":[${batch.join()}]}}`);
    batch = [];
    bytes = 0;
  };
  for (const model of models) {
    const text = JSON.stringify(model);
    const size = Buffer.byteLength(text) + 1;
    if (size > MAX_BYTES || texts.get(`${orm} ${model.name}`) === text) continue;
    texts.set(`${orm} ${model.name}`, text);
    if (bytes + size > MAX_BYTES) flush();
    batch.push(text);
    bytes += size;
  }
  flush();
}

export function unsentMappings(mark: string): readonly string[] {
  for (const [owner, { orm, read }] of unread) {
    const ready = guarded(`reading the models of ${orm}`, () => {
      const models = read();
      if (models) add(orm, models);
      return models !== undefined;
    });
    if (ready !== false) unread.delete(owner);
  }
  const sent = sentByMark.get(mark) ?? 0;
  sentByMark.set(mark, bodies.length);
  return bodies.slice(sent);
}
