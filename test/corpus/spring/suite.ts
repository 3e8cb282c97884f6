import { join } from 'node:path';
import { buildJava, sourcesOf } from '../hibernate/build.js';
import { loop } from '../hibernate/cases.js';
import type { Suite } from '../runner.js';

const project = import.meta.dirname;
const shared = ['Cases', 'Named', 'Library', 'Statuses'].map((name) =>
  join(project, `../hibernate/src/corpus/${name}.java`),
);

export const suite: Suite = {
  name: 'Spring Boot',
  orm: 'hibernate',
  prepare: () => buildJava(project, { sources: [...sourcesOf(project), ...shared] }),
  cases: {
    'jackson-collection': [loop('books', 12, 'after-commit')],
    'jackson-collection-dto': [],
    'jackson-collection-json-ignore': [],
    'jackson-collection-hibernate-module': [],

    // Jackson throws on the first proxy, after one lookup. @JsonIgnoreProperties stops that, and lets all twelve run.
    'jackson-proxy-exception': [],
    'jackson-proxy-ignore-properties': [loop('authors', 12, 'after-commit')],
    'jackson-proxy-dto': [],
    'jackson-proxy-json-ignore': [],
    'jackson-proxy-hibernate-module': [],

    'jackson-cycle': [loop('statuses', 4, 'after-commit'), loop('users', 4, 'cycle')],
    'jackson-cycle-back-reference': [],

    'sequential-requests': [],
    'concurrent-details': [],
    'concurrent-lists-and-details': [],
    // 10 requests walk 6 authors each. 20 clean ones send the same statement for one author, and must not be counted.
    'concurrent-faulty-and-clean': [loop('books', 60, 'after-commit')],
  },
};
