import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { installOnce, tool } from '../../corpus/install.js';
import { lineAt } from '../support.js';
import { QUICK, record } from './support.js';

/** The programs that need whole frameworks. Each is a package in src, and its libraries are profiles of pom.xml. */
export const works = join(import.meta.dirname, 'works');

export const filesIn = (folder) => (existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : []);

/** The class path of some profiles, which are separated by commas. */
export async function libraries(profiles: string) {
  const file = join(works, 'target', profiles, 'classpath');
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.11.0:build-classpath';
  const args = ['--batch-mode', '--quiet', `-P${profiles}`, `-Dmdep.outputFile=${file}`, goal];
  await installOnce(works, ['pom.xml'], `target/${profiles}`, () => tool(works, 'mvn', args));
  return readFileSync(file, 'utf8');
}

/** Compiles Java, then Kotlin, into a folder of `project`, and gives the class path with that folder. */
export async function compile(project: string, product: string, sources: string[], jars: string) {
  const classPath = join(project, product) + delimiter + jars;
  const ending = (suffix) => sources.filter((file) => file.endsWith(suffix));
  const kotlinc = ending('.kt').length > 0 && (await libraries('kotlinc'));
  const inputs = sources.map((file) => relative(project, file));
  await installOnce(project, [relative(project, join(works, 'pom.xml')), ...inputs], product, async () => {
    const options = ['-cp', classPath, '-d', product];
    const quick = QUICK.map((flag) => `-J${flag}`);
    await tool(project, 'javac', [...quick, '-parameters', '-proc:none', ...options, ...ending('.java')]);
    if (!kotlinc) return;
    const compiler = [...QUICK, '-cp', kotlinc, 'org.jetbrains.kotlin.cli.jvm.K2JVMCompiler'];
    await tool(project, 'java', [...compiler, '-no-stdlib', '-jvm-target', '11', ...options, ...ending('.kt')]);
  });
  return classPath;
}

/** Builds and runs a program, and records what the hook sends. */
export async function perform(name: string, args: string[], { profiles = name } = {}) {
  const sources = ['common', name].flatMap((folder) => filesIn(join(works, 'src', folder)));
  const classPath = await compile(works, `target/${profiles}-classes`, sources, await libraries(profiles));
  // In that act, the program need not exit with 0.
  return record(works, ['java', ...QUICK, '-cp', classPath, ...args], { act: args[0] === JUNIT[0] ? 'tests' : name });
}

export const JUNIT = ['org.junit.platform.console.ConsoleLauncher', 'execute', '--disable-ansi-colors'];

/** A frame as the text of its line, followed by its flags. */
export const shown = ([file, line, , ...flags], folder = works) =>
  [lineAt({ file, line }, folder).trim(), ...flags.map((flag) => `<${flag}>`)].join(' ');
