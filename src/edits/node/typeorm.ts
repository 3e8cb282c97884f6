import { editorFor } from './editor.js';
import { onlyProperty } from './javascript.js';

export const typeorm = editorFor({
  // A repository's find has no argument before its options. A manager's has the entity, whose name has a capital.
  optionsAt: ({ method, args }) => (method === 'find' ? Number(/^['"]?[A-Z]/.test(args[0]?.text ?? '')) : undefined),
  harmless: ['where', 'order', 'take', 'skip'],
  mayBeLazy: true,
  // Relations are joined, so a collection beside another would multiply its rows.
  option: ({ name, many }, { alone }) =>
    many && !alone ? undefined : { key: 'relations', kind: 'object', item: `${name}: true` },
  usesLoaded: ({ text }, { row, leg }) => text === `${row}.${leg.name}`,
  asksFor({ method, args }, { leg, field, value }) {
    const find = leg.many ? 'find' : 'findOne';
    const where =
      method === `${find}By` ? args.at(-1) : method === find ? onlyProperty(args.at(-1), 'where') : undefined;
    return value !== undefined && onlyProperty(where, field)?.text === value;
  },
});
