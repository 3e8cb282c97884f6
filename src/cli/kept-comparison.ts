// `serve` ends with its command, so restarting the app after an edit restarts pgsleuth too. A comparison that is under way
// is handed to the next run in a file. It holds names, lines and counts, and no value.
import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Address } from '../proxy/address.js';
import type { Before } from '../report/report.js';
import { causeOf } from '../user-error.js';
import { version } from './version.js';

const KEPT_FOR_MS = 12 * 60 * 60 * 1000;

function cacheFolder(): string {
  try {
    return process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  } catch {
    // A container's user may have no home.
    return tmpdir();
  }
}

export class KeptComparison {
  private readonly folder = join(cacheFolder(), 'pgsleuth', 'comparisons');
  private readonly file: string;

  /** The next run is the one in the same folder, with the same dashboard and the same release of pgsleuth. */
  constructor(
    { host, port }: Address,
    private readonly warn: (problem: string) => void,
  ) {
    this.file = join(this.folder, `${hash('sha256', [process.cwd(), host, port, version()].join('\0'))}.json`);
  }

  read(): Before | undefined {
    try {
      this.removeOld();
      if (!existsSync(this.file)) return undefined;
      const { digest, before } = JSON.parse(readFileSync(this.file, 'utf8'));
      if (digest !== hash('sha256', JSON.stringify(before ?? null))) throw new Error('it is damaged');
      return before;
    } catch (error) {
      this.warn(`The comparison of the last run is lost, as ${this.file} cannot be read: ${causeOf(error)}.`);
      return undefined;
    }
  }

  /** A comparison with no place left in it is over, and is not kept. */
  write(before: Before | undefined): void {
    try {
      if (!before?.places.length) {
        if (existsSync(this.file)) rmSync(this.file);
        return;
      }
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      const digest = hash('sha256', JSON.stringify(before));
      writeFileSync(this.file, JSON.stringify({ digest, before }), { mode: 0o600 });
    } catch (error) {
      this.warn(
        `The comparison will not outlast a restart, as ${this.file} cannot be written: ${causeOf(error)}. Set XDG_CACHE_HOME to a folder that can.`,
      );
    }
  }

  private removeOld(): void {
    for (const name of existsSync(this.folder) ? readdirSync(this.folder) : []) {
      const file = join(this.folder, name);
      const savedAt = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      if (Date.now() - savedAt > KEPT_FOR_MS) rmSync(file, { force: true });
    }
  }
}
