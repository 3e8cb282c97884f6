// Each fault, then its cure; last, requests with sqlcommenter tags.
import { equal } from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { randomBytes } from 'node:crypto';
import { distinct, inTurn, sum, times } from '../harness.js';

/** The tags that Prisma adds to the statements of the current request. */
export const requestTags = new AsyncLocalStorage();

function request(route, handle) {
  const traceparent = `00-${randomBytes(16).toString('hex')}-${randomBytes(8).toString('hex')}-01`;
  // Prisma sends a query when it is awaited, which must happen inside the request.
  return requestTags.run({ route, traceparent }, async () => await handle());
}

const checkTeachers = (teachers) => equal(distinct(teachers.map(({ name }) => name)), 9);
const teacherOf = (prisma) => (course) => prisma.teacher.findUnique({ where: { id: course.teacherId } });

const lazyTeachers = async (prisma) => checkTeachers(await inTurn(await prisma.course.findMany(), teacherOf(prisma)));
const includedTeachers = async (prisma) =>
  checkTeachers((await prisma.course.findMany({ include: { teacher: true } })).map((course) => course.teacher));

export const cases = {
  'to-one': lazyTeachers,
  'to-one-include': includedTeachers,

  /** Prisma merges `findUnique` calls made in one tick, and no others. */
  async 'find-first-in-promise-all'(prisma) {
    const courses = await prisma.course.findMany();
    checkTeachers(await Promise.all(courses.map((c) => prisma.teacher.findFirst({ where: { id: c.teacherId } }))));
  },
  async 'find-unique-in-promise-all'(prisma) {
    checkTeachers(await Promise.all((await prisma.course.findMany()).map(teacherOf(prisma))));
  },

  async collection(prisma) {
    const courses = await prisma.course.findMany();
    equal((await inTurn(courses, ({ id }) => prisma.lesson.findMany({ where: { courseId: id } }))).flat().length, 36);
  },
  async 'collection-include'(prisma) {
    equal((await prisma.course.findMany({ include: { lessons: true } })).flatMap((c) => c.lessons).length, 36);
  },

  async count(prisma) {
    const courses = await prisma.course.findMany();
    equal(sum(await inTurn(courses, ({ id }) => prisma.lesson.count({ where: { courseId: id } }))), 36);
  },
  async 'count-include'(prisma) {
    equal(sum((await prisma.course.findMany({ include: { _count: true } })).map((c) => c._count.lessons)), 36);
  },

  async 'natural-key'(prisma) {
    const courses = await prisma.course.findMany();
    const rooms = await inTurn(courses, (course) => prisma.room.findUnique({ where: { code: course.roomCode } }));
    equal(sum(rooms.map(({ seats }) => seats)), 180);
  },
  async 'natural-key-include'(prisma) {
    equal(sum((await prisma.course.findMany({ include: { room: true } })).map(({ room }) => room.seats)), 180);
  },

  async 'already-loaded'(prisma) {
    checkTeachers(await prisma.teacher.findMany());
    await lazyTeachers(prisma);
  },
  async 'already-loaded-by-id'(prisma) {
    const byId = new Map((await prisma.teacher.findMany()).map((teacher) => [teacher.id, teacher]));
    checkTeachers((await prisma.course.findMany()).map((course) => byId.get(course.teacherId)));
  },

  async 'update-each'(prisma) {
    const courses = await prisma.course.findMany();
    await inTurn(courses, ({ id }) => prisma.course.update({ where: { id }, data: { open: false } }));
    equal(await prisma.course.count({ where: { open: false } }), 9);
  },
  async 'update-many'(prisma) {
    const ids = (await prisma.course.findMany()).map(({ id }) => id);
    equal((await prisma.course.updateMany({ where: { id: { in: ids } }, data: { open: false } })).count, 9);
  },

  async 'tagged-requests-at-once'(prisma) {
    await Promise.all(
      times(20, (n) =>
        n % 4 === 0
          ? request('/timetable', async () => {
              const courses = await prisma.course.findMany();
              checkTeachers(await inTurn(courses, (c) => prisma.teacher.findFirst({ where: { id: c.teacherId } })));
            })
          : request('/courses', () => includedTeachers(prisma)),
      ),
    );
  },
  /** The statements of an N+1, but each in a request of its own: only the trace ids tell. */
  async 'tagged-separate-requests'(prisma) {
    const courses = await request('/courses', () => prisma.course.findMany());
    checkTeachers(await inTurn(courses, (course) => request('/teachers/:id', () => teacherOf(prisma)(course))));
  },
};
