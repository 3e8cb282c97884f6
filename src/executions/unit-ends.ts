import { HOOKED_UNIT_KINDS } from '../statements/context.js';
import { fieldsOf, isCount, parseMessage, shortTextOf, unitId, unitName } from './hook-fields.js';
import type { UnitEnd } from './traffic.js';

/** Reads the lines in which a hook says that units have ended. The first line is the hook's greeting. */
export function readUnitEnds(lines: string): UnitEnd[] {
  const [greeting, ...messages] = lines.split('\n').map((line) => (line === '' ? undefined : parseMessage(line)));
  const process = shortTextOf(fieldsOf(greeting?.hello).process);
  return messages.flatMap((message): UnitEnd[] => {
    const { id, kind, name, failed, redirected } = fieldsOf(message?.end);
    const unitKind = HOOKED_UNIT_KINDS.find((it) => it === kind);
    if (!process || !unitKind || !isCount(id)) return [];
    return [
      {
        kind: 'unit-ended',
        id: unitId(process, id),
        unitKind,
        name: unitName(unitKind, name),
        failed: failed !== false,
        ...(redirected === true && { redirected }),
      },
    ];
  });
}
