/**
 * The parameters of a whole StartupMessage, with the settings in its `options` among them. It never throws: the server
 * refuses a malformed one, and no statement follows.
 */
export function readStartup(startup: Buffer): Map<string, string> {
  const strings = startup.toString('utf8', 8).split('\0');
  const parameters = new Map<string, string>();
  for (let at = 0; strings[at]; at += 2) parameters.set((strings[at] as string).toLowerCase(), strings[at + 1] ?? '');
  return new Map([...settingsOf(parameters.get('options') ?? ''), ...parameters]);
}

/** Reads `-c name=value`, `-cname=value` and `--name=value`. A backslash protects the next character. */
function* settingsOf(options: string): Generator<[string, string]> {
  const words = (options.match(/(?:\\.|[^\s\\])+/gs) ?? []).map((word) => word.replace(/\\(.)/gs, '$1'));
  for (const [index, word] of words.entries()) {
    const [, name, value] = /^-[c-]([^=]+)=(.*)$/s.exec(word === '-c' ? `-c${words[index + 1]}` : word) ?? [];
    if (name && value !== undefined) yield [name.toLowerCase().replaceAll('-', '_'), value];
  }
}
