// Prisma's client keeps no keys of its relations, but it does keep the schema's text.
import type { ReportedAssociation, ReportedModel } from '../mappings.js';

interface PrismaField {
  readonly name: string;
  readonly kind: string;
  readonly type: string;
  readonly dbName?: string | null;
  readonly relationName?: string;
}

export interface PrismaConfig {
  readonly inlineSchema: string;
  readonly runtimeDataModel: {
    readonly models: Readonly<
      Record<string, { fields: readonly PrismaField[]; dbName?: string | null; schema?: string | null }>
    >;
  };
}

/** The rest of each field's line, by `Model.field`. */
function declarations(schema: string): Map<string, string> {
  const lines = new Map<string, string>();
  let model: string | undefined;
  for (const line of schema.split('\n')) {
    const [, first, rest = ''] = /^\s*(\w+|\})\s*(.*)/.exec(line.replace(/("(?:\\.|[^"\\])*")|\/\/.*/g, '$1')) ?? [];
    if (first === '}') model = undefined;
    else if (model && first) lines.set(`${model}.${first}`, rest);
    else if (first === 'model' || first === 'view') model = /^\w+/.exec(rest)?.[0];
  }
  return lines;
}

export function prismaModels({ inlineSchema, runtimeDataModel: { models } }: PrismaConfig): ReportedModel[] {
  const lines = declarations(inlineSchema);
  const fieldsOf = (model: string): readonly PrismaField[] => models[model]?.fields ?? [];
  const lineOf = (model: string, field?: PrismaField): string => lines.get(`${model}.${field?.name}`) ?? '';
  const columnsOf = (model: string, names: readonly string[]): string[] =>
    names.map((name) => fieldsOf(model).find((field) => field.name === name)?.dbName ?? name);
  const listed = (line: string, key: string): string[] =>
    new RegExp(`\\b${key}\\s*:\\s*\\[([^\\]]*)`).exec(line)?.[1]?.match(/\w+/g) ?? [];
  const idOf = (model: string): string[] =>
    fieldsOf(model)
      .filter((field) => /@id\b/.test(lineOf(model, field)))
      .map((field) => field.dbName ?? field.name);

  function associationOf(model: string, field: PrismaField): ReportedAssociation {
    const { name, type: target, relationName } = field;
    const inverse = fieldsOf(target).find((other) => other !== field && other.relationName === relationName);
    const [here, there] = [lineOf(model, field), lineOf(target, inverse)];
    const isList = (line: string): boolean => /^\w+\[\]/.test(line);
    if (isList(here) && isList(there)) {
      // Column A is for the model whose name comes first. Between two of a kind, the fields' names decide.
      const first = model === target ? name > (inverse?.name ?? '') : model < target;
      const through = { table: `_${relationName}`, columns: [first ? 'A' : 'B'], targetColumns: [first ? 'B' : 'A'] };
      return { name, kind: 'many-to-many', target, columns: idOf(model), targetColumns: idOf(target), through };
    }
    const owns = listed(here, 'fields').length > 0;
    return {
      name,
      kind: isList(here) ? 'to-many' : 'to-one',
      target,
      columns: columnsOf(model, owns ? listed(here, 'fields') : listed(there, 'references')),
      targetColumns: columnsOf(target, owns ? listed(here, 'references') : listed(there, 'fields')),
    };
  }

  return Object.entries(models).map(([name, { fields, dbName, schema }]) => ({
    name,
    schema: schema ?? undefined,
    table: dbName ?? name,
    fields: Object.fromEntries(
      fields.filter(({ kind }) => kind !== 'object').map((field) => [field.dbName ?? field.name, field.name]),
    ),
    associations: fields.filter(({ kind }) => kind === 'object').map((field) => associationOf(name, field)),
  }));
}
