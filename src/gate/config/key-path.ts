/** Names a place as one would in JavaScript: `budgets.routes["/orders"].rows`. */
export function formatPath(path: readonly PropertyKey[]): string {
  return path
    .map((key) => (typeof key === 'string' && /^[a-z$][\w-]*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`))
    .join('')
    .replace(/^\./, '');
}
