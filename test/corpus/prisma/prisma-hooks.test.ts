import { corpusWithHooks } from '../runner.js';
import { suite } from './suite.js';

const teacherOf = 'cases.js: (course) => prisma.teacher.findUnique(';

corpusWithHooks(suite, {
  seededBy: 'loadFixtures',
  lines: {
    'to-one': teacherOf,
    'find-first-in-promise-all': 'cases.js: courses.map((c) => prisma.teacher.findFirst(',
    collection: 'cases.js: prisma.lesson.findMany(',
    count: 'cases.js: prisma.lesson.count(',
    'natural-key': 'cases.js: prisma.room.findUnique(',
    'already-loaded': teacherOf,
    'update-each': 'cases.js: prisma.course.update(',
    'tagged-requests-at-once': 'cases.js: inTurn(courses, (c) => prisma.teacher.findFirst(',
  },
});
