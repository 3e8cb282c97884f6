// The dashboard shares this file, so it imports nothing that loads a rule.
import { MINOR_RULE_IDS, type RuleId } from '../rules/ids.js';

export const isMinor = ({ rule }: { readonly rule: RuleId }) => MINOR_RULE_IDS.includes(rule);

/** Puts the findings of the rules that only advise after all others, so that they cannot bury a loop. */
export const minorLast = (a: { readonly rule: RuleId }, b: { readonly rule: RuleId }) =>
  Number(isMinor(a)) - Number(isMinor(b));
