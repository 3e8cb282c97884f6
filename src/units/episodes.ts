import type { Execution } from '../executions/execution.js';
import { sizeOf } from '../executions/keys.js';
import { pushTo, total } from '../executions/lists.js';
import * as limits from './limits.js';
import { type Membership, membershipOf } from './membership.js';
import { Traces } from './traces.js';
import { Trail } from './trail.js';

/** The statements held so far of a request, a test, a scope, or other traffic from one source. No loop spans two. */
export interface Episode extends Membership {
  readonly scope: string | undefined;
  /** One for each lane that may go on. */
  readonly trails: Map<number, Trail>;
  entries: Execution[];
  cells: number;
  /** A window is full at twice what it carried over, which keeps the work on a long loop linear. */
  carried: { readonly statements: number; readonly cells: number };
  /** Rises with each change. */
  version: number;
  /** How many statements its shelf had taken at its last one. */
  heardAt: number;
}

/** An episode to be judged now: all of it if it is over, and else the part that is. */
export interface Due {
  readonly episode: Episode;
  readonly isOver: boolean;
}

/** Episodes of like lifetime, from the one that has been quiet longest. */
class Shelf {
  readonly episodes = new Map<string, Episode>();
  statements = 0;
  cells = 0;
  taken = 0;
  newest: Episode | undefined;
}

const NOTHING_DUE: readonly Due[] = [];

/** Gathers statements into episodes. Only a hook's word or their number ends one, never the clock, so a replay agrees with the live run. */
export class Episodes {
  /** True once an episode went on after it had been judged for want of room. */
  wasCut = false;
  private readonly traces = new Traces();
  private readonly requests = new Shelf();
  private readonly tests = new Shelf();
  private readonly others = new Shelf();
  private readonly byUnitId = new Map<string, Episode[]>();
  private closed = [new Set<string>(), new Set<string>()] as const;
  private due: Due[] = [];

  get held(): number {
    return this.requests.statements + this.tests.statements + this.others.statements;
  }

  add(execution: Execution): readonly Due[] {
    this.traces.follow(execution, this.hold);
    return this.due.length === 0 ? NOTHING_DUE : this.due.splice(0);
  }

  open(): Episode[] {
    return [this.others, this.tests, this.requests].flatMap(({ episodes }) => [...episodes.values()]);
  }

  disconnect(connection: number): void {
    for (const begin of this.traces.release(connection)) this.hold(begin, undefined);
    for (const { trails } of this.others.episodes.values()) trails.delete(connection);
  }

  /** Ends the episodes of a unit that a hook says is over. */
  endUnit(id: string): readonly Due[] {
    for (const episode of this.byUnitId.get(id) ?? []) this.close(episode);
    return this.due.splice(0);
  }

  /** Ends the episodes of one scope, or all. */
  end(scope?: string): readonly Due[] {
    if (scope === undefined) for (const begin of this.traces.release()) this.hold(begin, undefined);
    for (const episode of this.open()) if (scope === undefined || episode.scope === scope) this.close(episode);
    return this.due.splice(0);
  }

  /** Leaves an episode with what its next window needs. One that is still too large ends with the next statement. */
  keep(episode: Episode, entries: Execution[]): void {
    const cells = total(entries, sizeOf);
    this.resize(episode, entries.length - episode.entries.length, cells - episode.cells);
    episode.entries = entries;
    episode.carried = { statements: entries.length, cells };
    if (entries.length > 0.8 * limits.MAX_HELD_STATEMENTS || cells > 0.8 * limits.MAX_HELD_CELLS) this.evict(episode);
  }

  private readonly hold = (execution: Execution, trace: string | undefined): void => {
    const membership = membershipOf(execution, trace);
    const shelf = this.shelfOf(membership);
    const episode = shelf.episodes.get(membership.name) ?? this.begin(membership, execution.scope);
    if (shelf.newest !== episode) {
      shelf.episodes.delete(episode.name);
      shelf.episodes.set(episode.name, episode);
      shelf.newest = episode;
    }
    episode.heardAt = ++shelf.taken;
    if (episode.way === 'by-values') {
      const lane = episode.kind === 'trace' ? 0 : execution.caller.connection;
      if (!episode.trails.has(lane)) episode.trails.set(lane, new Trail(lane));
      episode.trails.get(lane)?.enter(execution);
    }
    episode.entries.push(execution);
    this.resize(episode, 1, sizeOf(execution));
    this.makeRoom(shelf, episode);
    if (isFull(episode) && !this.due.some((it) => it.episode === episode)) this.due.push({ episode, isOver: false });
  };

  private shelfOf({ kind, unitId }: Membership): Shelf {
    if (kind === 'burst' || (kind === 'scope' && unitId === undefined)) return this.others;
    return kind === 'test' || kind === 'scope' || kind === 'command' ? this.tests : this.requests;
  }

  private begin({ name, kind, way, unitId }: Membership, scope: string | undefined): Episode {
    this.wasCut ||= this.closed.some((names) => names.has(name));
    const carried = { statements: 0, cells: 0 };
    const episode = {
      name,
      kind,
      way,
      unitId,
      scope,
      trails: new Map(),
      entries: [],
      cells: 0,
      carried,
      version: 0,
      heardAt: 0,
    };
    if (unitId !== undefined) pushTo(this.byUnitId, unitId, episode);
    return episode;
  }

  private resize(episode: Episode, statements: number, cells: number): void {
    const shelf = this.shelfOf(episode);
    shelf.statements += statements;
    shelf.cells += cells;
    episode.cells += cells;
    episode.version++;
  }

  /** Few episodes, or those all under way, may be as large as they need. Others must share the room for quiet ones. */
  private makeRoom(shelf: Shelf, current: Episode): void {
    for (;;) {
      const quietest = shelf.episodes.values().next().value as Episode;
      const underWay = shelf.taken - quietest.heardAt < limits.QUIET_AFTER_STATEMENTS;
      const roomy = underWay || shelf.episodes.size <= limits.FEW_UNITS || shelf === this.others;
      const crowded =
        shelf.episodes.size > limits.MAX_OPEN_UNITS ||
        shelf.statements - current.entries.length >
          (roomy ? limits.MAX_HELD_STATEMENTS : limits.MAX_QUIET_STATEMENTS) ||
        shelf.cells - current.cells > (roomy ? limits.MAX_HELD_CELLS : limits.MAX_QUIET_CELLS);
      if (!crowded) return;
      this.evict(quietest);
    }
  }

  private evict(episode: Episode): void {
    if (this.closed[0].size >= limits.MAX_CLOSED_NAMES / 2) this.closed = [new Set(), this.closed[0]];
    this.closed[0].add(episode.name);
    this.close(episode);
  }

  private close(episode: Episode): void {
    const shelf = this.shelfOf(episode);
    shelf.episodes.delete(episode.name);
    const { unitId = '' } = episode;
    const others = this.byUnitId.get(unitId)?.filter((it) => it !== episode);
    if (others?.length) this.byUnitId.set(unitId, others);
    else this.byUnitId.delete(unitId);
    shelf.statements -= episode.entries.length;
    shelf.cells -= episode.cells;
    if (shelf.newest === episode) shelf.newest = undefined;
    if (this.due.at(-1)?.episode === episode) this.due.pop();
    this.due.push({ episode, isOver: true });
  }
}

function isFull({ kind, entries, cells, carried }: Episode): boolean {
  if (entries.length >= limits.MAX_HELD_STATEMENTS || cells >= limits.MAX_HELD_CELLS) return true;
  return (
    kind === 'burst' &&
    (entries.length >= Math.max(limits.WINDOW_STATEMENTS + carried.statements, 2 * carried.statements) ||
      cells >= Math.max(limits.WINDOW_CELLS, 2 * carried.cells))
  );
}
