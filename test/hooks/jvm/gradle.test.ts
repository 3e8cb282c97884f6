import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratch, succeed } from '../../support/cli.js';
import { createDatabase, jdbcUrl } from '../../support/database.js';
import { check } from '../support.js';
import { buildPlain, fromConda, jar, LIBRARY, QUICK } from './support.js';

const BUILD = `
  plugins { id 'java' }
  dependencies { testImplementation files('${jar('junit')}', '${jar('pgjdbc')}') }
  println "daemon \${ProcessHandle.current().pid()} sees \${System.getenv('DATABASE_URL')}"
  test {
    useJUnitPlatform()
    jvmArgs '${QUICK.join("', '")}'
    testLogging.showStandardStreams = true
  }`;

const TEST = `
  class ShelfTest {
    @org.junit.jupiter.api.Test
    void reads() throws Exception {
      System.out.println("worker sees " + System.getenv("DATABASE_URL"));
      try (var connection = java.sql.DriverManager.getConnection(System.getenv("SHELF_URL"))) {
        connection.createStatement().execute("select count(*) from books");
      }
    }
  }`;

test("a Gradle daemon's workers follow each build's run, and none once pgsleuth is gone", async () => {
  const [installed] = await Promise.all([fromConda('gradle=9.3.1'), buildPlain()]);
  const gradle = join(installed, 'bin/gradle');
  const cwd = scratch();
  mkdirSync(join(cwd, 'src/test/java'), { recursive: true });
  writeFileSync(join(cwd, 'src/test/java/ShelfTest.java'), TEST);
  writeFileSync(join(cwd, 'build.gradle'), BUILD);
  writeFileSync(join(cwd, 'gradle.properties'), `org.gradle.jvmargs=${QUICK.join(' ')}\n`);
  const home = { GRADLE_USER_HOME: join(cwd, 'home') };
  onTestFinished(() => succeed(gradle, ['--stop'], { cwd, env: home }));

  const args = ['--offline', '--console=plain', 'test', '--rerun'];
  const daemons = new Set();
  for (const watched of [true, true, false]) {
    const url = await createDatabase(LIBRARY);
    const options = { cwd, env: { ...home, DATABASE_URL: url, SHELF_URL: jdbcUrl(url) } };
    const result = await (watched ? check([gradle, ...args], options) : succeed(gradle, args, options));
    expect(result.code, result.stdout + result.stderr).toBe(0);
    const [, daemon, seen] = /daemon (\d+) sees (.*)/.exec(result.stdout);
    daemons.add(daemon);
    expect([seen, /worker sees (.*)/.exec(result.stdout)[1]]).toEqual([url, url]);
    expect(result.stderr.includes('pgsleuth-hook.jar')).toBe(watched);
    if (!watched) continue;
    const read = result.log.find(({ shape }) => shape.includes('from books'));
    expect(read).toMatchObject({ database: new URL(url).pathname.slice(1), context: { test: 'ShelfTest.reads' } });
    expect(result.report.notices).toEqual([]);
  }
  expect(daemons.size).toBe(1);
});
