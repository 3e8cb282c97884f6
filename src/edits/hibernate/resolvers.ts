// For a Spring GraphQL resolver that sends a query for each parent, with whichever library.
import type { CureOption } from '../../rules/cure.js';
import type { Answer, Editor, Loop } from '../editor.js';
import type { Project } from '../project.js';
import { annotationOf, argumentsOf, nameOf } from './java.js';

export function resolver({ steps, place }: Loop, project: Project, options: readonly CureOption[]): Answer | undefined {
  const frames = steps.at(-1)?.frames ?? [];
  // A resolver that has a loop of its own is cured like any other code.
  if (frames.some(({ loop }) => loop) || place.form.match(/insert|update|delete/)) return undefined;
  for (const { file, line } of frames) {
    const method = project.read(file)?.root?.onLine(line, 'method_declaration').at(-1);
    const mapping = method && annotationOf(method, 'SchemaMapping');
    if (!method || !mapping || /"(?:Query|Mutation|Subscription)"/.test(mapping.text)) continue;
    const [source, other] = method.field('parameters')?.children ?? [];
    const [parent, result] = [source?.field('type')?.text, method.field('type')?.text ?? ''];
    const cause = `The resolver ${nameOf(method)} is called once for each parent.`;
    if (!parent || other || source?.text.includes('@') || /^(?:Mono|Flux|CompletableFuture|Callable)</.test(result)) {
      const cure =
        "Register a batch loader with BatchLoaderRegistry, and return its DataLoader's load(key), with any argument as part of the key.";
      return { summary: `${cause} ${cure}`, options };
    }
    const boxed =
      { int: 'Integer', char: 'Character' }[result] ??
      result.replace(/^[a-z]+$/, (it) => it[0]?.toUpperCase() + it.slice(1));
    const lines = [
      `@BatchMapping${argumentsOf(mapping).length > 0 ? mapping.field('arguments')?.text : ''}`,
      `List<${boxed}> ${nameOf(method)}(List<${parent}> parents) {`,
      "  // Send one query for all parents' keys, with the same conditions and order, and group its rows by key.",
      '  // Return one value for each parent, in the order of parents.',
      '}',
    ];
    return {
      summary: `${cause} Make it a @BatchMapping, which is given all parents at once.`,
      options: [
        { title: '@BatchMapping', language: 'java', code: lines.join('\n'), at: { file, line: method.line } },
        ...options,
      ],
    };
  }
  return undefined;
}

/** For the JVM's libraries that have no loading hints. */
export const jvmResolvers: Editor = {
  grammars: ['java'],
  edit: (loop, { project }) => resolver(loop, project, loop.place.cure.options),
};
