import { delimiter, join } from 'node:path';
import { installOnce, tool } from '../../corpus/install.js';
import { QUICK } from '../jvm/support.js';
import { compile, filesIn, JUNIT, libraries } from '../jvm/works.js';
import { conformance } from './suite.js';

const cwd = join(import.meta.dirname, 'jvm');
const DISPATCHER = 'library/dispatcher/Dispatcher.java';
const mains = {
  statements: ['program.Statements'],
  units: ['program.Units'],
  tests: [...JUNIT, '-c', 'program.LibraryTest'],
  connect: ['program.Connect'],
  environment: ['program.Environment'],
};

conformance({
  runtime: 'jvm',
  orm: 'hibernate',
  kinds: ['request', 'job', 'command', 'graphql'],
  has: ['parameters'],
  async prepare() {
    await installOnce(cwd, [DISPATCHER], 'target/library', async () => {
      await tool(cwd, 'javac', ['-d', 'target/library', DISPATCHER]);
      await tool(cwd, 'jar', ['cf', 'target/dispatcher.jar', '-C', 'target/library', 'dispatcher']);
    });
    const jars = join(cwd, 'target/dispatcher.jar') + delimiter + (await libraries('conformance'));
    const classPath = await compile(cwd, 'target/classes', filesIn(join(cwd, 'src/program')), jars);
    return { cwd, command: (act) => ['java', ...QUICK, '-cp', classPath, ...mains[act]] };
  },
});
