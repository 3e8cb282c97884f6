import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { MAX_DATABASES } from '../executions/limits.js';
import type { Policy } from '../policy/policy.js';
import { RULES } from '../rules/detect.js';
import { counted, figure } from '../rules/figures.js';
import type { Finding } from '../rules/finding.js';
import { MAX_SQL_DEPTH, MAX_SQL_LENGTH } from '../sql/limits.js';
import { MAX_CELLS, MAX_MESSAGE_BYTES, MAX_ROWS } from '../statements/limits.js';
import { MAX_HELD_CELLS, MAX_HELD_STATEMENTS, MAX_OPEN_UNITS, MAX_QUIET_STATEMENTS } from '../units/limits.js';
import type { Notice, RuleStatus } from './report.js';

const MAX_LISTED = 5;
const MESSAGE_MIB = MAX_MESSAGE_BYTES / 2 ** 20;

/** So many writes may be a loop. */
const UNREAD_WRITES = 3;

function listed(items: Set<string>, item: string): void {
  if (items.size < MAX_LISTED) items.add(item);
}

/** What analysis could not see, and what follows from that. */
export class Gaps {
  dropped = 0;
  unparsed = 0;
  /** The limits that may have hidden a finding. */
  missedRows = false;
  cutUnits = false;
  missedCatalog = false;
  private unread = 0;
  private readonly lossReasons = new Set<string>();
  private readonly unknownTables = new Set<string>();
  private knowsAnyTable = false;
  private last: Binding | undefined;

  lose(count: number, reason: string): void {
    this.dropped += count;
    listed(this.lossReasons, reason);
  }

  note({ shape, binding, error, fields }: Execution): void {
    if (shape.kind === 'unparsed') this.unparsed++;
    // One that Postgres ran was valid. If it returned rows it may be a parent or a join, and else only a loop can hide.
    if (shape.kind === 'unparsed' && !error) this.unread += fields.length > 0 ? UNREAD_WRITES : 1;
    if (error || binding === this.last) return;
    this.last = binding;
    for (const { info, name } of binding.tables) {
      if (info) this.knowsAnyTable = true;
      else listed(this.unknownTables, name);
    }
  }

  /** `missesRows` is for the units that are not over. */
  limitNotices(missesRows: boolean): Notice[] {
    return [
      (this.missedRows || missesRows) &&
        `A result was larger than what is remembered of one (${figure(MAX_ROWS)} rows or ${figure(MAX_CELLS)} values, or a row of over ${MESSAGE_MIB} MiB), and lookups followed that may be a loop over the rest of it.`,
      this.cutUnits &&
        `A request, test or trace went on after it had been judged to make room, so a loop in it may be missed. The limits are ${figure(MAX_OPEN_UNITS)} open traces, requests or tests, ${figure(MAX_QUIET_STATEMENTS)} statements held for the quiet ones, and ${figure(MAX_HELD_STATEMENTS)} statements or ${figure(MAX_HELD_CELLS)} values held for one.`,
      this.missedCatalog &&
        `Catalogs are kept for ${MAX_DATABASES} databases, and one that was forgotten was used again, so its keys were unknown.`,
      this.unread >= UNREAD_WRITES &&
        `Postgres ran SQL that could not be parsed, so a finding in it would be missed. The limits are ${figure(MAX_SQL_LENGTH)} characters, ${figure(MAX_SQL_DEPTH)} levels of nesting and ${MESSAGE_MIB} MiB in a message.`,
    ].flatMap((message): Notice[] => (message ? [{ kind: 'limit-reached', message }] : []));
  }

  /** `catalogProblems` says why catalogs could not be read, by database. */
  notices(catalogProblems: ReadonlyMap<string, string>): Notice[] {
    const notices: Notice[] = [];
    if (this.dropped > 0) {
      const message = `At least ${counted(this.dropped, 'statement')} went through unanalysed: ${[...this.lossReasons].join('; ')}.`;
      notices.push({ kind: 'traffic-dropped', message });
    }
    if (this.unparsed > 0) {
      const message = `${counted(this.unparsed, 'statement')} could not be parsed, being invalid or too long, and no rule saw ${this.unparsed === 1 ? 'it' : 'them'}.`;
      notices.push({ kind: 'sql-unparsed', message });
    }
    const effect =
      this.unknownTables.size > 0
        ? `The keys of ${[...this.unknownTables].join(', ')}${this.unknownTables.size < MAX_LISTED ? '' : ' and perhaps more'} are unknown, so detection goes by names and values.`
        : 'Keys are known only from the DDL that passed through the proxy.';
    const reasons = new Set([...catalogProblems.values()].slice(0, MAX_LISTED));
    if (reasons.size === 0 && this.unknownTables.size > 0)
      reasons.add('Some tables were gone, or not yet committed, when the catalog was read');
    for (const reason of reasons) {
      notices.push({ kind: 'catalog-unavailable', message: `${reason.replace(/\.?$/, '.')} ${effect}` });
    }
    return notices;
  }

  ruleStatuses(policy: Policy, findings: readonly Finding[]): RuleStatus[] {
    return RULES.map(({ id, withoutCatalog }) => {
      const status = { rule: id, findings: findings.filter(({ rule }) => rule === id).length };
      if (policy.rules[id]?.enabled === false)
        return { ...status, state: 'off', reason: 'The config switches it off.' };
      if (this.unknownTables.size === 0) return { ...status, state: 'ran' };
      const reason = `The keys of ${[...this.unknownTables].join(', ')} are unknown. ${withoutCatalog.reason}`;
      return { ...status, state: this.knowsAnyTable ? 'limited' : withoutCatalog.state, reason };
    });
  }
}
