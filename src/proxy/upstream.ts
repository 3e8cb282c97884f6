export type SslMode = 'disable' | 'allow' | 'prefer' | 'require' | 'verify-ca' | 'verify-full';

/** The Postgres server behind the proxy. Plain data, so that it can cross to the analysis thread. */
export interface Upstream {
  /** A host name, an IP address without brackets, or a socket directory (it starts with `/`). */
  readonly host: string;
  readonly port: number;
  /** The name that a password file knows it by, where `host` is from `hostaddr`. */
  readonly hostName?: string;
  /** The service that some of these settings are from. */
  readonly service?: string;
  /** The login for catalog reads. Apps log in with their own. */
  readonly user?: string;
  readonly password?: string;
  /** True if the password is from a password file, where apps can find it by themselves. */
  readonly passwordIsFiled?: boolean;
  readonly database?: string;
  readonly sslmode: SslMode;
  /** PEM text of the root certificates to trust. */
  readonly rootCert?: string;
  /** PEM text of a client certificate and its key. Like the password, it serves catalog reads only. */
  readonly identity?: { readonly cert: string; readonly key: string };
  /** The URL's other query options. Of these the proxy itself reads only `connect_timeout`. */
  readonly options: Readonly<Record<string, string>>;
}

export const isSocketDirectory = (host: string): boolean => host.startsWith('/');

export const socketPath = (directory: string, port: number): string =>
  `${directory.replace(/\/+$/, '')}/.s.PGSQL.${port}`;
