import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { prepareNode } from '../../../corpus/install.js';
import { scratch } from '../../../support/cli.js';

export const modules = join(import.meta.dirname, 'node_modules');
export const apps = join(import.meta.dirname, 'apps');
export const sharedApps = join(import.meta.dirname, '../apps');

export const install = async () => void (await prepareNode(import.meta.dirname));

/** The `oldest` or the `newest` Node and libraries that the hook supports. */
export function edge(name: string) {
  const folder = join(import.meta.dirname, name);
  const packages = join(folder, 'node_modules');
  const node = join(packages, `node-${process.platform}-${process.arch}/bin/node`);
  return { name, packages, node, install: async () => void (await prepareNode(folder)) };
}

/** A new folder with these files and folders, and this suite's packages or others. */
export function project(files: readonly string[], packages = modules) {
  const folder = join(scratch(), 'project');
  mkdirSync(folder);
  symlinkSync(packages, join(folder, 'node_modules'));
  for (const file of files) cpSync(file, join(folder, basename(file)), { recursive: true });
  return folder;
}

/** Installs the program that test/bench/hooks.bench.ts times, and says how to start it. */
export async function drizzleBenchmark() {
  await install();
  return { command: process.execPath, args: ['drizzle-benchmark.mjs'], cwd: apps, env: {} };
}
