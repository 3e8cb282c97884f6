// What the cures of every ORM for Node have in common.
import { type Cookbook, instanceOf, type Load, readings, suggest } from '../cookbook.js';
import { camel } from '../words.js';

/** Properties for the options of the app's own query. */
export const findOptions = (load: Load, title: string, lines: readonly string[], reads = readings(load, camel)) =>
  suggest(
    title,
    [
      `// among the options of the ${load.root.type} query`,
      ...lines,
      ...(reads ? [`// in the loop, read ${reads}`] : []),
    ],
    load.at,
  );

export const keyAttribute: Cookbook['keyAttribute'] = ({ owner, name }, key, targetKey) => {
  const row = instanceOf(owner, camel);
  return suggest('Read the key attribute', `${row}.${key}; // not ${row}.${name}.${targetKey}`);
};

/** A key that only a relation maps is not in the row. */
export const keyOfRow: Cookbook['keyOfRow'] = ({ field }) => (field.includes('.') ? undefined : `row.${field}`);

export const NO_ROWS = '// A key with no rows is not in the result.';
export const SAME_VALUES = 'as every row gets the same values';
