/** Storage throws in a sandboxed frame, as CI servers use for artifacts. A choice then lasts for the page. */
export function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}
