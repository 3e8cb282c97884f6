// Loads a field with its row, where defer() or only() left it out and the loop then reads it.
import type { StepFacts } from '../../cures/facts.js';
import { isTestFile } from '../../executions/origin.js';
import type { Answer, Loop, Workspace } from '../editor.js';
import { chainOf, expressionAt, type Link, stringOf } from '../python.js';
import type { Change, SourceFile } from '../source-file.js';
import { MANAGERS } from './querysets.js';

function undeferring(file: SourceFile, { name, node, receiver, args = [] }: Link, field: string): Change | undefined {
  // A foreign key may be named with or without its `_id`.
  const at = args.findIndex((it) => [field, field.replace(/_id$/, '')].includes(stringOf(it) ?? ''));
  const [before, own, after] = [args[at - 1], args[at], args[at + 1]];
  const last = args.at(-1);
  if (name === 'only')
    return last && !own ? file.insertList(last.end, ', ', [file.quote + field + file.quote], '') : undefined;
  if (!own) return undefined;
  if (after) return file.replace({ start: own.start, end: after.start }, '');
  if (before) return file.replace({ start: before.end, end: own.end }, '');
  // Without the call, a manager would be left where a queryset was.
  const earlier = chainOf(receiver).links.at(-1);
  const isQueryset = node.role === 'object' || (earlier?.args && !MANAGERS.includes(earlier.name));
  return file.replace({ start: receiver.end, end: node.end }, isQueryset ? '' : '.all()');
}

export function undefer({ steps, written }: Loop, { project, models }: Workspace): Answer | undefined {
  const [parent, own] = steps.slice(-2) as [StepFacts, StepFacts?];
  const { flags = [], steps: built = [], through } = parent.built ?? {};
  const [column, second] = own?.clauses.outputs.filter((it) => !parent.clauses.outputs.includes(it)) ?? [];
  const field = models.find(({ table }) => table === own?.table)?.fields[column ?? ''];
  if (!field || second || own?.built?.steps.length || through || !flags.includes('partial')) return undefined;
  // Other columns would change what is distinct, or what a set operation compares.
  if (parent.clauses.reshaped) return undefined;
  for (const [frame] of built) {
    const found = expressionAt(project, frame);
    const call = found && chainOf(found.node).links.findLast(({ name }) => name === 'only' || name === 'defer');
    const change = call && !isTestFile(found.file.path) && undeferring(found.file, call, field);
    if (!change) continue;
    // save() writes only the fields that were loaded.
    const caution = written.includes(parent.table)
      ? `The same work writes to ${parent.table}, and save() will now write ${field} too.`
      : undefined;
    return {
      summary: `${call.name}() leaves ${field} out, so reading it takes a query for each row. Load it with the others.`,
      proposals: [{ title: `Load ${field}`, safety: caution ? 'review' : 'safe', changes: [change], caution }],
    };
  }
  return undefined;
}
