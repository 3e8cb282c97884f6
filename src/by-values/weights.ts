// Every weight and threshold by which a loop is found from the wire alone. docs/detection.md explains them.
import type { Confidence } from '../loops/loop.js';
import { KEYS_FOR_VALUES } from '../parent/limits.js';

/** One fact that counts for or against a candidate loop. */
export interface Evidence {
  readonly points: number;
  /** The sentence that a finding shows for it. */
  readonly reason: string;
  /**
   * `score`: it counts everywhere. `rank`: it counts in choosing among candidates and for the chosen loop, but never
   * keeps a candidate from being ranked. `confidence`: it only decides between `high` and `medium`, and never changes a
   * finding's parent or id.
   */
  readonly affects: 'score' | 'rank' | 'confidence';
}

/** So many points against a candidate that no other evidence makes up for it. */
const VETO = -100;
const weight = (points: number, reason: string): Evidence => ({ points, reason, affects: 'score' });
const rank = (points: number, reason: string): Evidence => ({ points, reason, affects: 'rank' });
const confidence = (points: number, reason: string): Evidence => ({ points, reason, affects: 'confidence' });

// biome-ignore format: a table
export const WEIGHTS = {
  // schema.ts
  foreignKey:            weight(4, 'A declared foreign key connects the columns.'),
  name:                  weight(3.5, 'No foreign key is declared, but the names of the columns connect them.'),
  sameColumn:            weight(2, 'The keys are looked up in the column that they were read from.'),
  sameTarget:            weight(1.75, 'Both columns refer to the same thing.'),
  polymorphic:           weight(2.5, 'The column is a polymorphic reference, which may lead to any table.'),
  rareValues:            weight(1.5, 'Only their values connect the columns, and such values do not match by chance.'),
  plainValues:           weight(-1, 'Neither a foreign key nor a name connects the columns, only their values.'),
  looseValues:           weight(-7, 'Small numbers in no particular order are in every table.'),
  lockstep:              confidence(-30, 'The earlier rows were fetched by these very numbers, and may have them for ids by chance.'),
  otherRole:             confidence(-5, 'The name of the column suggests a person, and the other table does not.'),
  echoedKeys:            weight(-2, 'The earlier query was itself asked for these keys, so the app had them before.'),
  joinedTable:           weight(-0.5, 'The keys are in a table that the earlier query only joined.'),
  secondColumn:          weight(-0.5, 'The keys come from more than one column.'),
  // coverage.ts. `keys` counts once for each doubling.
  keys:                  weight(3, 'The more keys match, the less likely is chance.'),
  allKeys:               weight(2, 'Every key was looked up, or nearly.'),
  mostKeys:              weight(0.5, 'Most of the keys were looked up.'),
  halfOfKeys:            weight(-3.5, 'Only some of the keys were looked up.'),
  someKeys:              weight(-7, 'Fewer than half of the keys were looked up.'),
  fewKeys:               weight(-11, 'Few of the keys were looked up.'),
  sharedKey:             weight(VETO, 'The lookups only share this key, as they would a tenant’s id.'),
  explainsLess:          rank(-3, 'Another column or result explains these lookups and more.'),
  spareColumn:           rank(-2.5, 'One of the columns may hold its keys by chance.'),
  commonKeys:            confidence(-8, 'So few keys in so many rows would be in any result from that table.'),
  // order.ts
  inOrder:               weight(1.5, 'The lookups follow the order of the rows.'),
  outOfOrder:            confidence(-3, 'So few keys, out of order, may be those of separate requests.'),
  someKinds:             confidence(-8, 'Only some of the column’s values were asked for, in another order, so the code may name them itself.'),
  sentTogether:          weight(1, 'The lookups were sent at the same time.'),
  allOver:               weight(1, 'The keys come from all over the result, as a condition in a loop would pick them.'),
  chain:                 confidence(-6, 'Each lookup fed just the next, as separate requests could.'),
  // nearness.ts. `distance` counts once for each doubling.
  distance:              weight(-0.8, 'Other queries ran between the result and the lookups.'),
  nearerList:            rank(-2.5, 'A later result holds the same keys, or one that was not asked for them.'),
  nearerRow:             weight(-16, 'Some of the lookups follow a single row that holds their key.'),
  // request.ts
  oneTrace:              weight(4, 'The statements carry one trace id.'),
  oneTransaction:        weight(2.5, 'The statements ran in one transaction.'),
  oneRequest:            weight(2.5, 'The statements ran on one connection, after one check of a session or token.'),
  oneConnection:         weight(0.5, 'The statements ran on one connection.'),
  reconnects:            weight(VETO, 'Each lookup came on a new connection, as separate requests do.'),
  laterProgram:          confidence(-7, 'The lookups ran on connections that were opened later, perhaps by another program.'),
  // interruptions.ts
  reopened:              weight(-10, 'Each lookup came with a statement that seems to open a new request.'),
  interrupted:           weight(VETO, 'So few keys, with unrelated statements between them, may match by chance.'),
  amidWrites:            confidence(-5, 'Other work was written between the lookups, and their order does not show a loop.'),
  uneven:                confidence(-8, 'The lookups of so few keys came at uneven intervals, as those of separate requests do.'),
  ownWork:               confidence(-30, 'Each lookup came with different reads that the rows do not explain, as separate requests do.'),
  doubtedOuter:          confidence(-30, 'It depends on an outer loop that is itself in doubt.'),
  // pace.ts
  slow:                  confidence(-10, 'The lookups came slowly enough to be separate requests.'),
  verySlow:              weight(-11, 'The lookups came as slowly as a person clicks.'),
  // unexplained.ts. The first two count by the share of such lookups.
  unexplained:           rank(-14, 'The same statement also ran for keys that no result explains.'),
  runGoesOn:             confidence(-8, 'The run has keys that the earlier result lacks, so another list may have fed it.'),
  surplus:               confidence(-30, 'The repeats may be separate requests for the same row.'),
  // concurrency.ts. The first three count by shares.
  mirrors:               rank(20, 'Among concurrent requests, the lookups mirror the results in keys and in number.'),
  concurrentUnexplained: weight(-45, 'Concurrent requests ran the same statement for keys that no result explains.'),
  unfollowed:            weight(-14, 'Among concurrent requests, the same earlier query often had no such lookups.'),
  concurrent:            confidence(-9, 'Concurrent requests could have left the same trace.'),
  concurrentOnPool:      confidence(-30, 'Concurrent requests on a pool could have left the same trace.'),
  preloaded:             weight(-7, 'The earlier query got these rows by a join or a batch.'),
  // reloads.ts
  afterWrite:            weight(VETO, 'The rows were read again after they were written.'),
  browsing:              weight(-6, 'The lookups read no column that the list had not.'),
  listThenItems:         confidence(-30, 'A list and then a request for each of its items would look the same.'),
  // repeats.ts, for lookups with no parent
  noParent:              weight(-7.5, 'No earlier result holds these keys, so they may come from a request, a cache or a file.'),
  sameValues:            weight(-5, 'Each time the values were the same, and so was the answer.'),
  inStep:                weight(5, 'The lookups ran in step with another loop.'),
  onePerRow:             weight(4.3, 'There is one lookup for each row of the result before them.'),
  backToBack:            weight(8, 'Nothing else ran between them.'),
  unproven:              confidence(VETO, 'Nothing proves that a loop in the code sent them.'),
} as const satisfies Record<string, Evidence>;

// biome-ignore format: a table
export const THRESHOLDS = {
  /**
   * Points for a `high` finding. Three keys of a foreign key, in order, reach it even a dozen statements after their
   * parent.
   */
  high: 9.5,
  /** Points for any finding, and for a loop to keep its lookups from a rival. */
  medium: 5,
  /** Points for one lookup to count as explained. */
  link: 1,
  /**
   * A candidate that is this many points behind a loop gets none of its repeats. A real second loop scores nearly the
   * same.
   */
  clearLead: 2.5,
  /** More keys than this add nothing, so that no length outweighs every doubt. */
  mostKeys: 40,
  /** Values alone connect two columns from this many keys, since small integers are in every table. */
  keysForValues: KEYS_FOR_VALUES,
  /** A list must have this many keys looked up, unless they are half of its keys or include the first. */
  hits: 4,
  /** A few keys are common values, such as a status, if each is in this many rows. */
  rowsPerCommonKey: 8,
  /** Shares of a result's keys. An ORM leaves out the rows that it holds already, so `all` is short of 1. */
  all: 0.9, most: 0.75, half: 0.5, some: 0.25,
  /** The most `laneStep`s between a parent and its loop, between two rounds, and within a run that has no parent. */
  reach: 100, reachInTrace: 400, round: 60, repeatGap: 24,
  /** A gap of this many times a loop's longest round may be its end. */
  intervals: 4,
  /** A result stops being a candidate once its query has run this many more times on that connection. */
  laterRuns: 4,
  /**
   * The most statements between a single row and its lookup in one lane, the same on a pool, and between any result and
   * its lookup on a pool.
   */
  rowReach: 8, linkReach: 32, poolReach: 256,
  /**
   * Pauses, as multiples of the fastest round trip, so that the machine's speed cancels out. `slowPoll` is for a single
   * key.
   */
  slow: 300, slowPoll: 100, verySlow: 10_000,
  /** The share of a cluster's unassigned lookups that must come close together for the pool to be searched. */
  spread: 0.2,
  /**
   * On a busy pool nearly anything matches, so its loops must explain this many times more lookups than the lanes' do.
   */
  poolMargin: 1.2,
  /**
   * Among concurrent requests, this many lists, and this share of all, must be followed by the same loop to show a
   * pattern.
   */
  patternFrom: 3, patternShare: 0.6,
  /** A list of this many keys is a chunk of a batch, and does not come from a single row. */
  chunk: 10,
  /**
   * One lookup for each of this many rows is not chance, even with a single key. Fewer keys than `browsed` may be a
   * user's clicks.
   */
  rowsForOneKey: 5, browsed: 5,
  /** Statements that count as just before another: a request's opening lookup, or the row that gave a key. */
  justBefore: 3,
  /** The share of a loop's rounds that must hold a request's opening lookup, or reads of their own, for them to be requests. */
  reopened: 0.6,
  /** More different unexplained statements than this for each lookup are a whole page, and not a loop's body. */
  page: 8,
  /** Rounds are uneven if the upper quartile of their lengths is this many times the lower. */
  uneven: 2,
  /** How many statements before a run with no parent are searched for a list with one row for each lookup. */
  listReach: 8,
  /** A run with no parent is itself the parent of inner loops from this many keys. */
  outerKeys: 10,
  /** Concurrent requests for one page follow each other on a connection fewer times than this. */
  concurrentRepeats: 5,
  /** A round trip counts as no shorter than this share of the typical one, as a pipeline's answers come at once. */
  fastest: 0.25,
} as const;

/** Bounds on the work, which ordinary traffic does not reach. */
// biome-ignore format: a table
export const AT_MOST = {
  /** Passes over the clusters. An inner loop is found whole only in the pass after its outer loop. */
  rounds: 5,
  /** Lookups of one key that are skipped, as assigned or in another lane, before the search for that key stops. */
  passed: 512,
  /** Executions examined around a candidate, for each of its own. */
  around: 20,
  /**
   * Rows of a result that is checked for a preload. A larger one does not match another request's lookups by chance.
   */
  preloadedRows: 200,
} as const;

export const times = ({ points, reason, affects }: Evidence, count: number): Evidence => ({
  points: points * count,
  reason,
  affects,
});

/** How strongly the evidence says that there is a loop with this parent. */
export function scoreOf(evidence: readonly Evidence[], without?: Evidence['affects']): number {
  let points = 0;
  for (let at = 0; at < evidence.length; at++) {
    const item = evidence[at] as Evidence;
    if (item.affects !== 'confidence' && item.affects !== without) points += item.points;
  }
  return points;
}

export function confidenceFrom(evidence: readonly Evidence[]): Confidence | undefined {
  if (scoreOf(evidence) < THRESHOLDS.medium) return undefined;
  return evidence.reduce((sum, { points }) => sum + points, 0) >= THRESHOLDS.high ? 'high' : 'medium';
}
