import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { succeed } from '../support/cli.js';

export const tool = (cwd, command, args, env = {}) => succeed(command, args, { cwd, env });

function isRunning(pid: number) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return error.code === 'EPERM';
  }
}

/** The lock is a symbolic link to its holder's process id, so that taking it and signing it are one step. */
async function lock(path: string) {
  for (;;) {
    try {
      return symlinkSync(String(process.pid), path);
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
    }
    try {
      if (!isRunning(Number(readlinkSync(path)))) rmSync(path);
    } catch (error) {
      if (error.code !== 'ENOENT') throw error;
    }
    await sleep(100);
  }
}

/**
 * Runs `install` unless it has already made `product` from these `inputs` (both are paths within `folder`).
 * Test files that share a folder take turns.
 */
export async function installOnce(folder: string, inputs: string[], product: string, install: () => Promise<void>) {
  const digest = createHash('sha256');
  for (const input of inputs) digest.update(readFileSync(join(folder, input)));
  const wanted = digest.digest('hex');
  const stamp = join(folder, product, '.installed');
  const lockPath = join(folder, '.cache', 'install.lock');
  mkdirSync(join(folder, '.cache'), { recursive: true });
  await lock(lockPath);
  try {
    if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
    rmSync(stamp, { force: true });
    await install();
    writeFileSync(stamp, wanted);
  } finally {
    rmSync(lockPath);
  }
}

/** Installs the locked packages of a Node suite, and says how to start its program. */
export async function prepareNode(folder: string) {
  await installOnce(folder, ['package-lock.json'], 'node_modules', () =>
    tool(folder, 'npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund', '--prefer-offline']),
  );
  return { command: process.execPath, args: ['program.js'], cwd: folder };
}

/** Installs the packages that the Python suites share, and says how to start the program in `folder`. */
export async function preparePython(folder: string, env = {}) {
  const shared = join(import.meta.dirname, 'python');
  const python = join(shared, '.venv', 'bin', 'python');
  await installOnce(shared, ['requirements.txt'], '.venv', async () => {
    await tool(shared, 'python3', ['-m', 'venv', '--clear', '.venv']);
    await tool(shared, python, ['-m', 'pip', 'install', '--quiet', '--no-compile', '-r', 'requirements.txt']);
  });
  return { command: python, args: ['program.py'], cwd: folder, env: { ...env, PYTHONPATH: shared } };
}
