-- The tables of schema.prisma. Prisma Migrate needs a native engine that its npm packages do not hold.
CREATE TABLE "Room" ("id" serial PRIMARY KEY, "code" text NOT NULL, "seats" integer NOT NULL);
CREATE UNIQUE INDEX "Room_code_key" ON "Room" ("code");
CREATE TABLE "Teacher" ("id" serial PRIMARY KEY, "name" text NOT NULL);
CREATE TABLE "Course" (
  "id" serial PRIMARY KEY,
  "title" text NOT NULL,
  "open" boolean NOT NULL DEFAULT true,
  "teacherId" integer NOT NULL REFERENCES "Teacher" ("id"),
  "roomCode" text NOT NULL REFERENCES "Room" ("code")
);
CREATE TABLE "Lesson" (
  "id" serial PRIMARY KEY,
  "topic" text NOT NULL,
  "courseId" integer NOT NULL REFERENCES "Course" ("id")
);
