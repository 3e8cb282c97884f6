import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { rewrite } from '../../src/edits/combine.js';
import { Project } from '../../src/edits/project.js';
import { withEdits } from '../../src/edits/with-edits.js';
import { scratch } from '../support/cli.js';

/** A new folder that holds these files. */
export function folderWith(files) {
  const folder = scratch();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export const projectWith = (files) => Project.at(folderWith(files));

/** The text of each file that these edits change. */
export const edited = (edits, project) =>
  Object.fromEntries(rewrite(edits, project).map(({ after }) => [after.path, after.bytes.toString(after.encoding)]));

/** The report of a `Simulation`, with edits for the source in `folder`. */
export const reportWithEdits = (simulation, folder) =>
  withEdits(simulation.report(), { cureFacts: async () => simulation.collector.cureFacts() }, folder);
