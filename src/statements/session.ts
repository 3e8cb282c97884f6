import { type Encoding, encodingNamed, UTF8 } from '../wire/encoding.js';
import type { Session } from './statement.js';

/** A connection's settings, from its start-up parameters and the server's reports. */
export class SessionSettings {
  session: Session;
  encoding: Encoding = UTF8;

  constructor(connection: number, startup: ReadonlyMap<string, string>) {
    const user = startup.get('user') ?? '';
    this.session = {
      connection,
      server: Number(startup.get('pgsleuth_server')) || undefined,
      database: startup.get('database') || user,
      user,
      application: startup.get('application_name') ?? '',
      searchPath: startup.get('search_path'),
      standardStrings: true,
    };
  }

  report(name: string, value: string): void {
    if (name === 'client_encoding') this.encoding = encodingNamed(value);
    else if (name === 'application_name') this.change('application', value);
    else if (name === 'search_path') this.change('searchPath', value);
    else if (name === 'standard_conforming_strings') this.change('standardStrings', value !== 'off');
  }

  private change<Name extends keyof Session>(name: Name, value: Session[Name]): void {
    if (this.session[name] !== value) this.session = { ...this.session, [name]: value };
  }
}
