import { delimiter } from 'node:path';
import { preparePython } from './install.js';

/** Says how to start a copy of a program, which imports the packages in `folder`. */
export async function preparePythonCopy(folder: string, copy: string) {
  const command = await preparePython(folder);
  return { ...command, args: [copy], env: { PYTHONPATH: command.env.PYTHONPATH + delimiter + folder } };
}
