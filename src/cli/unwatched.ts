import { matchesPattern } from '../policy/patterns.js';

const normal = (server: string) =>
  server.startsWith('/')
    ? server
    : server.toLowerCase().replace(/^(?:127\.0\.0\.1|\[::1\]|::1)(?=:\d+$|:\*$|$)/, 'localhost');

/**
 * Whether the config's `unwatched` lists a server, which is given as `host:port` or as its socket's path. A pattern
 * with no port stands for every port of its host or socket directory.
 */
export function isListed(patterns: readonly string[], server: string): boolean {
  const name = normal(server);
  const host = name.replace(/:\d+$|\/\.s\.PGSQL\.\d+$/, '');
  return patterns.map(normal).some((pattern) => matchesPattern(pattern, name) || matchesPattern(pattern, host));
}
