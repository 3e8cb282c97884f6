export interface ScopeRequest {
  readonly name: string;
  /** With tests in parallel: take only the statements on this database, or with this `application_name`. */
  readonly database?: string;
  readonly application?: string;
}
