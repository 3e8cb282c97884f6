const CODES = { bold: [1, 22], dim: [2, 22], red: [31, 39], green: [32, 39], yellow: [33, 39], cyan: [36, 39] };

export type Colour = keyof typeof CODES;

export interface Style {
  readonly width: number;
  paint(colour: Colour, text: string): string;
}

/** Colour goes to a terminal, or wherever FORCE_COLOR asks for it. NO_COLOR overrules both. */
export function styleFor(stream: { isTTY?: boolean; columns?: number }, env: NodeJS.ProcessEnv): Style {
  const wanted = env.FORCE_COLOR ? !/^(0|false)$/.test(env.FORCE_COLOR) : stream.isTTY && env.TERM !== 'dumb';
  const coloured = wanted && !env.NO_COLOR;
  return {
    width: Math.max(50, Math.min(stream.columns || 120, 120)),
    paint: (colour, text) => (coloured ? `\x1b[${CODES[colour][0]}m${text}\x1b[${CODES[colour][1]}m` : text),
  };
}
