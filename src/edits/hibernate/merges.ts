// For the SELECT that `save` sends before it writes an entity whose id is set.
import type { Answer, Loop } from '../editor.js';
import type { Project } from '../project.js';
import { repositoryCallsOf } from './calls.js';
import { attributeNameOf, attributesOf, idOf } from './entities.js';
import { annotationOf, lineageOf, nameOf, typeArgumentsOf } from './java.js';

const SAVES = /^save(?:All)?(?:AndFlush)?$/;

export function merges({ steps, links, place }: Loop, project: Project): Answer | undefined {
  const step = steps.at(-1);
  const calls = step ? repositoryCallsOf(step, project) : [];
  const [found] = calls;
  if (!found || !calls.every(({ call }) => SAVES.test(nameOf(call)))) return undefined;
  if (step?.clauses.outputs.length === 0 || links[0]?.to.key !== 'primary') return undefined;
  const { entity, base, call } = found;
  const [type, id] = [nameOf(entity.node), idOf(entity, project)];
  const cause = `${nameOf(call)} merges each ${type} whose id is set, and so selects it first.`;
  const decides = lineageOf(entity, project).some(({ node }) =>
    /\bPersistable\b/.test(node.field('interfaces')?.text ?? ''),
  );
  if (place.evidence.chain.at(-1)?.rows !== 0 || decides || (id && annotationOf(id.node, 'GeneratedValue'))) {
    const cure = decides ? 'Have its isNew() return true for a new one, and load' : 'Load';
    return {
      summary: `${cause} ${cure} those that exist with one findAllById before, in the same transaction.`,
      options: [],
    };
  }
  const key = typeArgumentsOf(base)[1]?.text ?? 'Object';
  const hasGetter = attributesOf(entity, project).some(({ node }) => nameOf(node) === 'getId');
  const lines = [
    `// ${type} implements org.springframework.data.domain.Persistable<${key}>, with these members`,
    '@Transient private boolean isNew = true;',
    ...(hasGetter ? [] : [`@Override public ${key} getId() { return ${id ? attributeNameOf(id) : 'id'}; }`]),
    '@Override public boolean isNew() { return isNew; }',
    '@PostLoad @PostPersist void markStored() { isNew = false; }',
  ];
  return {
    summary: `${cause} None was found, so tell Spring Data that they are new. Saving a new instance with an id that exists will then fail, where it used to update the row. Keep isNew out of any JSON.`,
    options: [
      {
        title: 'Persistable',
        language: 'java',
        code: lines.join('\n'),
        at: { file: entity.file.path, line: entity.node.line },
      },
    ],
  };
}
