import { pushTo } from '../executions/lists.js';
import type { Candidate } from './assignment.js';
import type { Association, Feed } from './association.js';
import type { Demand, Lookups, Offer } from './lookups.js';

const offersIn = (offers: readonly Offer[], feeds: readonly Feed[]) =>
  offers.filter((offer) => feeds.some((feed) => offer.feeds[0] === feed));

/** From 0 to 1: how well the offered keys, counted, mirror the lookups that were made. Timing plays no part. */
function likeness(offers: readonly Offer[], demands: Iterable<Demand>): number {
  const counts = new Map<Demand, number>();
  let offered = 0;
  for (const offer of offers) {
    offered += offer.offered;
    for (const { demand } of offer.hits) counts.set(demand, (counts.get(demand) ?? 0) + 1);
  }
  const all = [...demands];
  const asked = all.reduce((sum, { lookups }) => sum + lookups.length, 0);
  return all.reduce(
    (sum, demand) => sum + Math.min((counts.get(demand) ?? 0) / offered, demand.lookups.length / asked),
    0,
  );
}

/**
 * Decides which of a row's references the lookups follow, where requests run side by side. There the keys of any may be
 * covered by luck, and a finding's id must not hang on luck, so all parents together decide.
 */
export function narrowFeedsInCrowd(candidates: readonly Candidate[], lookups: Lookups): void {
  const crowds = new Map<Association, Candidate[]>();
  for (const it of candidates) {
    const { association, offers, parent } = it;
    if (association.feeds.length > 1 && offers.length > 0 && lookups.window.isBusyAt(parent.first))
      pushTo(crowds, association, it);
  }
  for (const [association, crowd] of crowds) {
    const offers = crowd.flatMap((it) => (it.served ? [] : it.offers));
    const score = (feeds: readonly Feed[]) =>
      likeness(offersIn(offers, feeds), lookups.index(association).values()) || 0;
    const options = [...association.feeds.map((feed) => [feed]), association.feeds].map((feeds) => ({
      feeds,
      score: score(feeds),
    }));
    // The first of those that are about as good, since columns with the same values cannot be told apart.
    const best = Math.max(...options.map((option) => option.score));
    const { feeds = association.feeds } = options.find((option) => option.score >= best - 0.02) ?? {};
    for (const it of crowd) it.pooledOffers = offersIn(it.offers, feeds);
  }
}
