import { instanceOf, type Suggestion, suggest } from '../cookbook.js';
import type { Entity } from '../naming.js';
import { classOf } from '../orms/php.js';
import { camel } from '../words.js';
import type { Recipe } from './recipe.js';

const TITLE = 'If the result cannot be passed on, remember it for this request';

const sharedPromise = (entity: Entity): Suggestion[] => [
  suggest(TITLE, [
    '// on an object that lasts for one request, with the query in load()',
    `const result = await (request.${instanceOf(entity, camel)}Query ??= load());`,
  ]),
];

const cachedProperty = (entity: Entity): Suggestion[] => [
  suggest(TITLE, [
    '# on the view, or another object that lasts for one request',
    '@functools.cached_property',
    `def ${instanceOf(entity)}(self):`,
    '    return ...  # the query, run to its result',
  ]),
];

export const duplicateQuery: Recipe = {
  byOrm: {
    hibernate: ({ type }) => [
      suggest('If the entity cannot be passed on, ask the session for it', [
        '// within one @Transactional method, a second lookup by id sends no SQL; a query always does',
        `entityManager.find(${type}.class, id)`,
      ]),
    ],
    django: cachedProperty,
    sqlalchemy: (entity) => [
      suggest('If the object cannot be passed on, ask the session for it', [
        '# while the first object is still referenced, this sends no SQL; a select() always does',
        `session.get(${entity.type}, key)`,
      ]),
    ],
    rails: (entity) => [
      suggest(TITLE, [
        '# in the controller, or another object that lasts for one request',
        `def ${instanceOf(entity)}`,
        `  @${instanceOf(entity)} ||= ... # the query, run to its result`,
        'end',
      ]),
    ],
    eloquent: (entity) => [
      suggest(TITLE, [
        '// in the controller, or another object that lasts for one request',
        `return $this->${instanceOf(entity, camel)} ??= ...; // the query, run to its result`,
      ]),
    ],
    doctrine: (entity) => [
      suggest('If the entity cannot be passed on, ask the entity manager for it', [
        '// a second find() by id sends no SQL; findOneBy() and DQL always do',
        `$entityManager->find(${classOf(entity)}::class, $id)`,
      ]),
    ],
    sequelize: sharedPromise,
    typeorm: sharedPromise,
    prisma: sharedPromise,
    prisma8: sharedPromise,
    kysely: sharedPromise,
    mikroorm: sharedPromise,
  },
};
