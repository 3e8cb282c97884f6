import { readFileSync, statSync } from 'node:fs';
import { type Absence, absences } from '../../gone/outcome.js';
import type { Report } from '../../report/report.js';
import { type BaselineFinding, entryKey, tableOf } from './baseline.js';

/** What a run reached. Work that went around the proxy did not run, as far as anyone can tell. */
export class Reach {
  private readonly scopes: Set<string>;
  private readonly routes: Set<string>;
  private readonly tables: Set<string>;
  private readonly idleRules: Set<string>;
  private readonly absenceOf: (key: string) => Absence;

  constructor({ scopes, routes, rules, coverage }: Report) {
    const worked = scopes.filter(({ tableWork }) => tableWork.statements > 0);
    this.scopes = new Set([...worked, ...coverage.tests].map(({ name }) => name));
    this.routes = new Set([...routes.map(({ route }) => route), ...coverage.routes.map(({ name }) => name)]);
    this.absenceOf = absences(coverage.reruns);
    this.tables = new Set(coverage.tables);
    this.idleRules = new Set(rules.filter(({ state }) => state === 'off' || state === 'blind').map(({ rule }) => rule));
  }

  /** Whether an entry that no loop matched is gone. */
  showsGone(entry: BaselineFinding): boolean {
    return !this.idleRules.has(entry.rule) && this.absenceOf(entryKey(entry)).isGone;
  }

  /** Whether the entry's code ran at all, however it ended. */
  reached(entry: BaselineFinding): boolean {
    if (this.idleRules.has(entry.rule)) return false;
    if (entry.scopes.length > 0) return entry.scopes.some((name) => this.scopes.has(name));
    if (entry.routes.length > 0) return entry.routes.some((name) => this.routes.has(name));
    return this.tables.has(entry.parent ?? tableOf(entry));
  }

  reachedAll({ scopes, routes }: BaselineFinding): boolean {
    return scopes.every((name) => this.scopes.has(name)) && routes.every((name) => this.routes.has(name));
  }
}

/** Whether the working folder still has the entry's files, and its functions' names in them. */
export function isStillInCode({ path = [] }: BaselineFinding): boolean {
  return path.every((frame) => {
    const [file = '', name = ''] = frame.split(': ');
    const word = /([\p{L}_][\p{L}\d_]*)[?!]?$/u.exec(name.replace(/\$\d+$/, ''))?.[1];
    try {
      if (!statSync(file).isFile()) return false;
      return !word || new RegExp(`(?<![\\p{L}\\d_])${word}(?![\\p{L}\\d_])`, 'u').test(readFileSync(file, 'utf8'));
    } catch {
      return false;
    }
  });
}
