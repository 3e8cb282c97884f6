import { capital } from '../../cures/words.js';
import { editorFor } from './editor.js';
import { onlyProperty } from './javascript.js';

export const sequelize = editorFor({
  optionsAt: ({ method }) => (method === 'findAll' ? 0 : undefined),
  harmless: ['where', 'order', 'limit', 'offset'],
  isGetter: (method) => /^get[A-Z]/.test(method),
  option({ name, many, through }, { quote, options, alone }) {
    const separate = many && !through;
    // Beside a join, a column that is named in raw SQL may be ambiguous, and a second collection multiplies the rows.
    if (!separate && (/\b(?:literal|col|fn|random)\(/.test(options) || (many && !alone))) return undefined;
    const how = separate ? 'separate: true' : 'required: false';
    return { key: 'include', kind: 'array', item: `{ association: ${quote}${name}${quote}, ${how} }` };
  },
  asksFor({ receiver, method, args: [first, second] }, { row, leg, field, value }) {
    if (receiver.text === row) return method === `get${capital(leg.name)}` && !first;
    if (receiver.text.split('.').at(-1) !== leg.target.type || second || value === undefined) return false;
    if (method === 'findByPk') return !leg.many && first?.text === value;
    const finds = method === (leg.many ? 'findAll' : 'findOne');
    return finds && onlyProperty(onlyProperty(first, 'where'), field)?.text === value;
  },
});
