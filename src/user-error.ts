/** A failure that the user can mend. Its message is one line with the cause and the remedy, printed with no stack. */
export class UserError extends Error {
  /** 2: wrong usage, config or input file. 3: no verdict. */
  readonly exitCode: 2 | 3;

  constructor(message: string, exitCode: 2 | 3 = 2) {
    super(message);
    this.exitCode = exitCode;
  }
}
