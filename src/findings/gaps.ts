import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { counted } from '../rules/figures.js';
import type { Finding } from '../rules/finding.js';
import { RULES } from '../rules/registry.js';
import type { Policy } from './policy.js';
import type { Notice, RuleStatus } from './report.js';

const MAX_LISTED = 5;

function listed(items: Set<string>, item: string): void {
  if (items.size < MAX_LISTED) items.add(item);
}

/** What analysis could not see, and what follows from that. */
export class Gaps {
  dropped = 0;
  unparsed = 0;
  private readonly lossReasons = new Set<string>();
  private readonly unknownTables = new Set<string>();
  private knowsAnyTable = false;
  private last: Binding | undefined;

  lose(count: number, reason: string): void {
    this.dropped += count;
    listed(this.lossReasons, reason);
  }

  note({ shape, binding, error }: Execution): void {
    if (shape.kind === 'unparsed') this.unparsed++;
    if (error || binding === this.last) return;
    this.last = binding;
    for (const { info, name } of binding.tables) {
      if (info) this.knowsAnyTable = true;
      else listed(this.unknownTables, name);
    }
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
