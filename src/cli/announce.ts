import type { Engine } from '../engine/engine.js';
import { isApp } from '../formats/items.js';
import type { Style } from '../formats/style.js';
import { apartBlock, groupBlock } from '../formats/terminal-place.js';
import { printable } from '../formats/text.js';
import { groupByEdit } from '../places/groups.js';
import { type Place, placesOf } from '../places/place.js';
import type { Report } from '../report/report.js';

const LOOK_EVERY_MS = 700;
/**
 * A look judges all unfinished work, which under load costs a third as much as the analysis itself. So while this many
 * statements arrive between two looks, the next is put off: by some seconds, or by a multiple of what the last one took.
 */
const BUSY_STATEMENTS = 100;
const BUSY_REST_MS = 5_000;
const BUSY_REST_FACTOR = 20;
/** A place that steady traffic keeps growing is printed after this long all the same. */
const MAX_GROWTH_MS = 3_500;
/** More than this at once, and the rest get only their place and cure. */
const IN_FULL = 3;

/** Prints each place once it has stopped growing, and each kind of notice once. `finish` prints what is left. */
export function announce(
  source: Pick<Engine, 'report' | 'onChange' | 'analysed'>,
  print: (text: string) => void,
  style: Style,
) {
  const printed = new Set<string>();
  const growing = new Map<string, { statements: number; since: number }>();
  let clearedAt: number | undefined;
  let timer: NodeJS.Timeout | undefined;
  let finished = false;
  let seen = 0;
  let busySince: number | undefined;
  let lookMs = 0;

  function isDue(place: Place): boolean {
    const { confidence, statements } = place;
    // A likely place that becomes certain is news, and so is a fixture's loop that the app turns out to run too.
    const id = `${place.id} ${place.origin === 'app'}`;
    if (printed.has(`${id} high`) || printed.has(`${id} ${confidence}`)) return false;
    const last = growing.get(id);
    if (finished || (last && (last.statements === statements || Date.now() - last.since >= MAX_GROWTH_MS))) {
      growing.delete(id);
      printed.add(`${id} ${confidence}`);
      return true;
    }
    growing.set(id, { statements, since: last?.since ?? Date.now() });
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
      // The state of the upstream and of the config is printed as it changes.
      if (kind === 'upstream-down' || kind === 'config-not-applied' || printed.has(kind)) continue;
      printed.add(kind);
      print(`${style.paint('yellow', '!')} ${printable(message)}\n`);
    }
    const due = placesOf(report.findings).filter(isDue);
    for (const [index, group] of groupByEdit(due.filter(isApp)).entries()) {
      const colour = group.places.some(({ confidence }) => confidence === 'high') ? 'red' : 'yellow';
      print(`\n${groupBlock(group, { colour, style, inFull: index < IN_FULL }).join('\n')}\n`);
    }
    const apart = due.filter((place) => !isApp(place));
    if (apart.length > 0) print(`\n${apartBlock(apart, style).join('\n')}\n`);
  }

  function isTooBusy(): boolean {
    const arrived = source.analysed() - seen;
    seen += arrived;
    if (arrived < BUSY_STATEMENTS) return false;
    busySince ??= Date.now() - LOOK_EVERY_MS;
    return Date.now() - busySince < Math.max(BUSY_REST_MS, BUSY_REST_FACTOR * lookMs);
  }

  async function look(): Promise<void> {
    if (isTooBusy()) {
      timer = undefined;
      return schedule();
    }
    busySince = undefined;
    const start = Date.now();
    // Analysis that fails must not take the proxy with it.
    const report = await source.report().catch(() => undefined);
    lookMs = Date.now() - start;
    timer = undefined;
    // It schedules the next look if a place is waiting.
    if (report && !finished) show(report);
  }

  function schedule(): void {
    timer ??= setTimeout(look, LOOK_EVERY_MS).unref();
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
