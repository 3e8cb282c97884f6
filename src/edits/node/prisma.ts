import { editorFor } from './editor.js';
import { onlyProperty } from './javascript.js';

export const prisma = editorFor({
  optionsAt: ({ method }) => (method === 'findMany' ? 0 : undefined),
  harmless: ['where', 'orderBy', 'take', 'skip', 'cursor'],
  option: ({ name }) => ({ key: 'include', kind: 'object', item: `${name}: true` }),
  asksFor({ method, args: [options] }, { leg, field, value }) {
    const finds = (leg.many ? ['findMany'] : ['findUnique', 'findFirst']).includes(method);
    return finds && value !== undefined && onlyProperty(onlyProperty(options, 'where'), field)?.text === value;
  },
});
