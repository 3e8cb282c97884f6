function distance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const replace = (above[column - 1] ?? 0) + (a[row - 1] === b[column - 1] ? 0 : 1);
      current.push(Math.min(replace, (above[column] ?? 0) + 1, (current[column - 1] ?? 0) + 1));
    }
    above = current;
  }
  return above[b.length] ?? 0;
}

const fold = (word: string) => word.slice(0, 100).toLowerCase().replace(/[-_ ]/g, '');

/** What to say after a word that is not one of `valid`: the nearest spelling, or all of them if none is near. */
export function suggest(word: string, valid: readonly string[]): string {
  const [best] = valid
    .map((candidate) => ({ candidate, edits: distance(fold(word), fold(candidate)) }))
    .sort((a, b) => a.edits - b.edits);
  return best && best.edits <= Math.max(word.length, best.candidate.length) / 2
    ? `Did you mean "${best.candidate}"?`
    : `Use one of: ${valid.join(', ')}.`;
}
