// Loops into which their cures are pasted (see ../cures.ts).
import { readFileSync } from 'node:fs';
import { PrismaPg } from '@prisma/adapter-pg';
import { inTurn, serveCases } from '../harness.js';
import { PrismaClient } from './node_modules/.generated/index.js';

const FIXTURES = `
  INSERT INTO "Room" (code, seats) VALUES ('R1', 10);
  INSERT INTO "Teacher" SELECT 100 + n, 'Teacher ' || n FROM generate_series(1, 9) n;
  INSERT INTO "Course" SELECT 200 + n, 'Course ' || n, true, 101 + n * 4 % 9, 'R1' FROM generate_series(1, 9) n;
  INSERT INTO "Lesson" (topic, "courseId") SELECT 'Week ' || n, 201 + n % 8 FROM generate_series(1, 30) n`;

let prisma;
const PAGE = { where: { open: true }, orderBy: { id: 'desc' }, take: 7 };
const courseIds = async () => (await prisma.course.findMany(PAGE)).map(({ id }) => id);
const lessons = () => prisma.lesson.findMany({ select: { courseId: true, topic: true }, orderBy: { id: 'asc' } });

const cases = {
  'set-up': () => prisma.$executeRawUnsafe(readFileSync('schema.sql', 'utf8') + FIXTURES),

  async 'to-one'() {
    const courses = await prisma.course.findMany({
      ...PAGE,
      // cure: to-one
    });
    return inTurn(
      courses,
      (course) => course.teacher ?? prisma.teacher.findUnique({ where: { id: course.teacherId } }),
    );
  },

  async nested() {
    const teachers = await prisma.teacher.findMany({
      orderBy: { id: 'asc' },
      // cure: nested
    });
    return inTurn(teachers, async ({ id, courses }) =>
      inTurn(courses ?? (await prisma.course.findMany({ where: { teacherId: id } })), async (course) =>
        (course.lessons ?? (await prisma.lesson.findMany({ where: { courseId: course.id } })))
          .map(({ topic }) => topic)
          .sort(),
      ),
    );
  },

  async count() {
    const courses = await prisma.course.findMany({
      ...PAGE,
      // cure: count
    });
    return inTurn(courses, ({ id, _count }) => _count?.lessons ?? prisma.lesson.count({ where: { courseId: id } }));
  },

  async insert() {
    const rows = (await courseIds()).map((courseId) => ({ courseId, topic: 'Exam' }));
    // cure: insert
    for (const data of rows) await prisma.lesson.create({ data });
    // until here
    return lessons();
  },

  async update() {
    const [keys, topic] = [await courseIds(), 'Cancelled'];
    // cure: update
    for (const courseId of keys) await prisma.lesson.updateMany({ where: { courseId }, data: { topic } });
    // until here
    return lessons();
  },

  async delete() {
    const keys = await courseIds();
    // cure: delete
    for (const courseId of keys) await prisma.lesson.deleteMany({ where: { courseId } });
    // until here
    return lessons();
  },
};

// The writes are committed, and so come last.
await serveCases(cases, async (work, connectionString) => {
  prisma ??= new PrismaClient({ adapter: new PrismaPg({ connectionString }) });
  console.log('data:', JSON.stringify(await work()));
});
await prisma?.$disconnect();
