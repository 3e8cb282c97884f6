import { editorFor } from './editor.js';
import { methodCall } from './javascript.js';

export const mikroorm = editorFor({
  optionsAt({ method, args }) {
    if (method !== 'find' && method !== 'findAll') return undefined;
    // A manager takes the entity first, whose name has a capital, and a repository does not. `find` then takes a condition.
    const [first] = args;
    if (first && first.type !== 'object' && !/^['"]?[A-Z]/.test(first.text)) return undefined;
    return Number(first !== undefined && first.type !== 'object') + Number(method === 'find');
  },
  harmless: ['where', 'orderBy', 'limit', 'offset', 'strategy'],
  // Version 6 joins what it populates, so a collection beside another would multiply its rows.
  option: ({ name, many }, { quote, alone }) =>
    many && !alone ? undefined : { key: 'populate', kind: 'array', item: quote + name + quote },
  // `init` is left out, as it sends its query whatever is loaded.
  usesLoaded(awaited, { row, leg }) {
    const call = methodCall(awaited);
    const loads = call?.args.length === 0 && ['load', 'loadItems', 'loadOrFail'].includes(call.method);
    return loads && call.receiver.text === `${row}.${leg.name}`;
  },
});
