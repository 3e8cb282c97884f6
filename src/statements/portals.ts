import { NO_BYTES } from '../wire/bytes.js';
import { readBinding, readName } from '../wire/frontend.js';
import { Reader } from '../wire/reader.js';
import { MAX_PORTALS } from './limits.js';
import { Prepared, type PreparedStatements } from './prepared.js';
import type { Request } from './requests.js';
import { NO_BINDING, Portal, type Running } from './running.js';
import type { SessionSettings } from './session.js';

const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/**
 * The portals that the server holds for one connection. The protocol can also name what SQL's PREPARE and DECLARE
 * made, and such a portal is given the SQL that would do the same.
 */
export class Portals {
  private unnamed: Portal | undefined;
  private readonly named = new Map<string, Portal>();
  private readonly body = new Reader();
  /** Why the server may hold a portal whose Bind is not here, if it may. */
  gap: string | undefined;

  constructor(
    private readonly statements: PreparedStatements,
    private readonly settings: SessionSettings,
    private readonly onAbandoned: (suspended: Running) => void,
  ) {}

  /** Reads a Bind, without opening its portal. */
  read(bind: Request): Portal {
    const body = this.body.open(bind.body, 0, bind.body.length, bind.size);
    const name = readName(body);
    const statement = readName(body);
    const prepared = this.statements.get(statement);
    const binding = readBinding(body, prepared?.parameterKinds ?? [], this.settings.encoding);
    body.open(NO_BYTES, 0, 0);
    if (prepared) {
      const portal = new Portal(name, prepared, binding);
      portal.argsUnread = bind.held < bind.size;
      return portal;
    }
    const list = binding.args.map((_, index) => `$${index + 1}`).join(', ');
    const sql = `EXECUTE ${quoted(statement)}${list && `(${list})`}`;
    return new Portal(name, new Prepared(sql, []), binding, this.statements.gap);
  }

  open(portal: Portal): Portal {
    this.close(portal.name);
    if (portal.name === '') this.unnamed = portal;
    else this.named.set(portal.name, portal);
    if (this.named.size > MAX_PORTALS) {
      this.close(this.named.keys().next().value as string);
      this.gap = `a connection had more than ${MAX_PORTALS.toLocaleString('en-US')} open portals`;
    }
    return portal;
  }

  get(name: string): Portal {
    const known = name === '' ? this.unnamed : this.named.get(name);
    return known ?? this.open(new Portal(name, new Prepared(`FETCH ${quoted(name)}`, []), NO_BINDING, this.gap));
  }

  close(name: string): void {
    const portal = name === '' ? this.unnamed : this.named.get(name);
    if (!portal) return;
    if (name === '') this.unnamed = undefined;
    else this.named.delete(name);
    const { execution } = portal;
    portal.execution = undefined;
    if (execution) this.onAbandoned(execution);
  }

  /** A transaction's end closes its portals. */
  closeAll(): void {
    if (this.named.size > 0) for (const name of this.named.keys()) this.close(name);
    this.close('');
  }
}
