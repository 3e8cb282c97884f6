// Django's edits: a prefetch on the queryset that a `for` iterates over.
import type { Editor } from '../editor.js';
import type { SyntaxNode } from '../syntax.js';

const KEEPS_INSTANCES = ['all', 'filter', 'exclude', 'order_by'];

/** Whether it is `Model.objects` with calls that only choose and sort rows. */
function isPlainQueryset(node: SyntaxNode | undefined, model: string): boolean {
  if (node?.type === 'attribute') return node.text === `${model}.objects`;
  const method = node?.type === 'call' ? node.field('function') : undefined;
  return (
    KEEPS_INSTANCES.includes(method?.field('attribute')?.text ?? '') && isPlainQueryset(method?.field('object'), model)
  );
}

export const django: Editor = {
  grammars: ['python'],
  edit({ form, steps, loads: [load], written }, { project }) {
    const parent = load && steps[load.step];
    const [frame] = parent?.frames ?? [];
    const file = project.read(frame?.file);
    if (!load || !file?.root || form !== 'to-one' || steps.at(-1)?.extras.length || written.length > 0)
      return undefined;
    const [queryset, other] = file.root
      .onLine(frame?.line, 'call')
      .filter((node) => node.role === 'right' && /^for_/.test(node.parent?.type ?? ''))
      .filter((node) => isPlainQueryset(node, parent?.entity?.type ?? ''));
    if (!queryset || other || load.paths.flat().some(({ guessed, many }) => guessed || many)) return undefined;
    const lookups = load.paths.map((path) => file.quote + path.map(({ name }) => name).join('__') + file.quote);
    const changes = [file.insertList(queryset.end, '.prefetch_related(', lookups, ')')];
    return { proposals: [{ title: 'prefetch_related', safety: 'safe', changes }] };
  },
};
