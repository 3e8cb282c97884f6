import { suggest } from '../cookbook.js';
import type { Recipe } from './recipe.js';

export const pagedInMemory: Recipe = {
  byOrm: {
    hibernate: ({ type }) => [
      suggest('Leave the collection out of the query, and fetch it in batches', [
        `// Take the collection out of this ${type} query's "join fetch" or @EntityGraph, and put this on its field.`,
        '// It is then loaded for the whole page at its first use, which must be within the session.',
        '@org.hibernate.annotations.BatchSize(size = 100)',
      ]),
      suggest('Page the ids, and then fetch those rows', [
        '// Keep the conditions in the first query, and the order in both.',
        `var ids = em.createQuery("select p.id from ${type} p order by p.id")`,
        '    .setFirstResult(offset).setMaxResults(size).getResultList();',
        `var page = em.createQuery("select distinct p from ${type} p left join fetch p.COLLECTION where p.id in :ids order by p.id", ${type}.class)`,
        '    .setParameter("ids", ids).getResultList();',
      ]),
    ],
  },
};
