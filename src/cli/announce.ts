import { GivenCures, isApp } from '../formats/items.js';
import type { Style } from '../formats/style.js';
import { apartBlock, groupBlock } from '../formats/terminal-finding.js';
import { printable } from '../formats/text.js';
import { groupFindings } from '../places/groups.js';
import type { Report } from '../report/report.js';
import type { Finding } from '../rules/finding.js';
import type { ReportSource } from '../views/views.js';

const LOOK_EVERY_MS = 700;
/** A look judges all unfinished work, so while nothing is waiting to be printed, heavy traffic earns a longer rest. */
const REST_MS_PER_STATEMENT = 1;
const MAX_REST_MS = 4_000;
/** A finding that steady traffic keeps growing is printed after this many looks all the same. */
const MAX_LOOKS = 5;
/** More than this at once, and the rest get only their place and cure. */
const IN_FULL = 3;

/** Prints each finding once it has stopped growing, and each kind of notice once. `finish` prints what is left. */
export function announce(
  source: Pick<ReportSource, 'report' | 'onChange'>,
  print: (text: string) => void,
  style: Style,
) {
  const printed = new Set<string>();
  const growing = new Map<string, { statements: number; looks: number }>();
  let clearedAt: number | undefined;
  let timer: NodeJS.Timeout | undefined;
  let finished = false;
  let seen = 0;
  let restUntil = 0;

  function isDue({ id: cause, origin, confidence, statements }: Finding): boolean {
    // A likely finding that becomes certain is news, and so is a fixture's loop that the app turns out to run too.
    const id = `${cause} ${origin === 'app'}`;
    if (printed.has(`${id} high`) || printed.has(`${id} ${confidence}`)) return false;
    const last = growing.get(id);
    if (finished || (last && (last.statements === statements || last.looks >= MAX_LOOKS))) {
      growing.delete(id);
      printed.add(`${id} ${confidence}`);
      return true;
    }
    growing.set(id, { statements, looks: (last?.looks ?? 0) + 1 });
    schedule();
    return false;
  }

  function show(report: Report): void {
    if (report.before?.clearedAt !== clearedAt) {
      clearedAt = report.before?.clearedAt;
      printed.clear();
      growing.clear();
    }
    for (const { kind, message } of report.notices) {
      // The upstream's state is printed as it changes.
      if (kind === 'upstream-down' || printed.has(kind)) continue;
      printed.add(kind);
      print(`${style.paint('yellow', '!')} ${printable(message)}\n`);
    }
    const due = report.findings.filter(isDue);
    const cures = new GivenCures();
    for (const [index, group] of groupFindings(due.filter(isApp)).entries()) {
      const colour = group.findings.some(({ confidence }) => confidence === 'high') ? 'red' : 'yellow';
      print(`\n${groupBlock(group, { colour, style, cures, inFull: index < IN_FULL }).join('\n')}\n`);
    }
    const apart = due.filter((finding) => !isApp(finding));
    if (apart.length > 0) print(`\n${apartBlock(apart, style).join('\n')}\n`);
  }

  async function look(): Promise<void> {
    // Analysis that fails must not take the proxy with it.
    const report = await source.report().catch(() => undefined);
    timer = undefined;
    if (!report || finished) return;
    const { statements } = report.totals;
    restUntil = 0;
    // It schedules the next look if a finding is waiting.
    show(report);
    if (!timer) restUntil = Date.now() + Math.min(MAX_REST_MS, REST_MS_PER_STATEMENT * (statements - seen));
    seen = statements;
  }

  function schedule(): void {
    timer ??= setTimeout(look, Math.max(LOOK_EVERY_MS, restUntil - Date.now())).unref();
  }

  const unsubscribe = source.onChange(schedule);
  return {
    finish(report: Report): void {
      finished = true;
      unsubscribe();
      clearTimeout(timer);
      show(report);
    },
  };
}
