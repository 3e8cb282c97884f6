import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { prepareNode } from '../../corpus/install.js';
import { scratch } from '../../support/cli.js';

export const modules = join(import.meta.dirname, 'node_modules');
export const apps = join(import.meta.dirname, 'apps');
export const sharedApps = join(import.meta.dirname, '../../node-hook/apps');

export const install = async () => void (await prepareNode(import.meta.dirname));

/** A new folder with these files, and this suite's packages or others. */
export function project(files: readonly string[], packages = modules) {
  const folder = join(scratch(), 'project');
  mkdirSync(folder);
  symlinkSync(packages, join(folder, 'node_modules'));
  for (const file of files) cpSync(file, join(folder, file.split(/[\\/]/).pop()));
  return folder;
}
