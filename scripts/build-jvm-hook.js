// Builds the JVM hook's jar, which is committed because installing pgsleuth needs only Node. It needs Maven and JDK 17:
// another javac gives other bytes, and a test compares the committed jar with a fresh build. An argument names another file.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const sources = join(import.meta.dirname, '../src/hooks/jvm');
const project = join(import.meta.dirname, 'jvm-hook');
const libraries = join(project, 'target/dependency');
const run = (command, args) => execFileSync(command, args, { stdio: 'inherit' });
const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const pom = join(project, 'pom.xml');
if (changed(libraries) < changed(pom)) {
  rmSync(libraries, { recursive: true, force: true });
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies';
  run('mvn', ['--batch-mode', '--quiet', '--file', pom, '-Dmdep.stripVersion', goal]);
}

const classes = mkdtempSync(join(tmpdir(), 'pgsleuth-jvm-'));
try {
  const jar = process.argv[2] ?? join(sources, 'pgsleuth-hook.jar');
  const build = [join(project, 'Build.java'), sources, libraries, classes, jar];
  run('java', ['-XX:TieredStopAtLevel=1', '-cp', join(libraries, '*'), ...build]);
} finally {
  rmSync(classes, { recursive: true, force: true });
}
