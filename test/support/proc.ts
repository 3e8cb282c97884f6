/** What `read` gives, or undefined if its entry in /proc went away first, as a descriptor or a process may at any time. */
export function unlessGone(read) {
  try {
    return read();
  } catch (error) {
    if (error.code === 'ENOENT' || error.code === 'ESRCH') return undefined;
    throw error;
  }
}
