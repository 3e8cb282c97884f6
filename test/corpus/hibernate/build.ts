import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { tool } from '../install.js';
import type { Command } from '../program.js';

const CLASSPATH_GOAL = 'org.apache.maven.plugins:maven-dependency-plugin:3.11.0:build-classpath';
/** These programs are over before the optimizing compiler would pay. */
const QUICK_JVM = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Xmx384m'];

/**
 * Fills a folder under target/ once for each content of `inputs`. The folder appears by a rename, so two test files
 * that build at once never see half of each other's work.
 */
async function cached(prefix: string, inputs: string[], fill: (draft: string) => Promise<void>) {
  const hash = createHash('sha256');
  for (const file of inputs) hash.update(fs.readFileSync(file));
  const folder = `${prefix}-${hash.digest('hex').slice(0, 12)}`;
  if (fs.existsSync(folder)) return folder;

  const draft = `${folder}.${process.pid}`;
  fs.mkdirSync(draft, { recursive: true });
  try {
    await fill(draft);
    fs.renameSync(draft, folder);
  } catch (error) {
    if (!fs.existsSync(folder)) throw error;
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

export const sourcesOf = (project: string) => {
  const folder = join(project, 'src', 'corpus');
  return fs.readdirSync(folder).map((name) => join(folder, name));
};

/** Resolves a project's libraries with Maven, compiles it, and says how to start its `corpus.Main`. */
export async function buildJava(project: string, { profile = '', sources = sourcesOf(project) }): Promise<Command> {
  const prefix = join(project, 'target', profile || 'default');
  const resolved = await cached(`${prefix}-libraries`, [join(project, 'pom.xml')], (draft) => {
    const options = [`-Dmdep.outputFile=${join(draft, 'classpath')}`, ...(profile ? [`-P${profile}`] : [])];
    return tool(project, 'mvn', ['--batch-mode', '--quiet', ...options, CLASSPATH_GOAL]);
  });
  const classpathFile = join(resolved, 'classpath');
  const libraries = fs.readFileSync(classpathFile, 'utf8');
  const classes = await cached(`${prefix}-classes`, [classpathFile, ...sources], (draft) => {
    const options = [...QUICK_JVM.map((flag) => `-J${flag}`), '-parameters', '-proc:none', '-cp', libraries];
    return tool(project, 'javac', [...options, '-d', draft, ...sources]);
  });
  return { command: 'java', args: [...QUICK_JVM, '-cp', classes + delimiter + libraries, 'corpus.Main'] };
}

export const buildHibernate = (major: 5 | 7) => buildJava(import.meta.dirname, { profile: `hibernate${major}` });
