import { getSystemErrorMap } from 'node:util';

/** A failure that the user can mend. Its message is one line with the cause and the remedy, printed with no stack. */
export class UserError extends Error {
  /** 2: wrong usage, config or input file. 3: no verdict. 4: the command failed. */
  readonly exitCode: 2 | 3 | 4;

  constructor(message: string, exitCode: 2 | 3 | 4 = 2) {
    super(message);
    this.exitCode = exitCode;
  }
}

/** The system's words for a failed call, such as `permission denied`. */
export function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}
