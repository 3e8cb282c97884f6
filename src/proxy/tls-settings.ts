import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readIdentity, readPem } from './pem.js';
import { SettingsError } from './settings-error.js';
import type { SslMode, Upstream } from './upstream.js';
import type { UrlSettings } from './url-settings.js';

const MODES: readonly SslMode[] = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];

/** Where Debian and Alpine, Red Hat, and macOS keep the system's root certificates. */
const SYSTEM_ROOTS = ['/etc/ssl/certs/ca-certificates.crt', '/etc/pki/tls/certs/ca-bundle.crt', '/etc/ssl/cert.pem'];

/** Honoured here, or without bearing on how safe the connection is. */
const UNDERSTOOD =
  /^(ssl(mode|rootcert|cert|key|password|sni|compression|negotiation|Negotiation|ResponseTimeout)|ssl_max_protocol_version)$/;

/** Values that ask for no more than the proxy does anyway. */
const MET = /^(?:ssl_min_protocol_version=TLSv1(?:\.[12])?|sslcertmode=(?:allow|disable))$/i;

/** Whether a setting is about encryption, and so concerns this leg alone and must not be handed to apps. */
export const isTlsSetting = (name: string): boolean =>
  /^(ssl.*|gssencmode|channel_?binding|requiressl|requirepeer|uselibpqcompat|trustservercertificate|checkcertificaterevocation)$/i.test(
    name,
  );

/** Ignoring any of these would leave the connection less protected than the user asked for. */
function refuseUnsupported(settings: UrlSettings): void {
  for (const [name, value] of settings) {
    if (/^channel_?binding$/i.test(name) && value === 'require') {
      throw new SettingsError(
        `${name}=require cannot hold through a proxy. Remove it, and authenticate the server with sslmode=verify-full`,
      );
    }
    const unsupported =
      (/^ssl\w*$/i.test(name) && !UNDERSTOOD.test(name) && !MET.test(`${name}=${value}`)) ||
      name === 'requirepeer' ||
      (name === 'checkcertificaterevocation' && /^true$/i.test(value)) ||
      (/^gssencmode$/i.test(name) && value === 'require');
    if (unsupported) {
      throw new SettingsError(`pgsleuth cannot honour ${name}. Remove it, and set TLS with sslmode and sslrootcert`);
    }
  }
}

function modeOf(settings: UrlSettings): SslMode {
  const system = settings.get('sslrootcert') === 'system';
  const required = settings.get('requiressl')?.startsWith('1');
  const given = settings.get('sslmode')?.toLowerCase() ?? (system ? 'verify-full' : required ? 'require' : 'prefer');
  // `no-verify` is node-postgres's name for `require`.
  const mode = given === 'no-verify' ? 'require' : MODES.find((known) => known === given);
  if (!mode) throw new SettingsError(`its sslmode is unknown. Use one of ${MODES.join(', ')}`);
  if (system && mode !== 'verify-full') {
    throw new SettingsError(`sslrootcert=system proves nothing with sslmode=${mode}. Use sslmode=verify-full`);
  }
  return mode;
}

/** Without a result, `verify-full` trusts the roots that Node ships. */
function rootsOf(file: string | undefined, env: NodeJS.ProcessEnv): string | undefined {
  if (file === 'system') {
    const bundle = [env.SSL_CERT_FILE, ...SYSTEM_ROOTS].find((path) => path && existsSync(path));
    return bundle && readFileSync(bundle, 'utf8');
  }
  const usual = env.HOME && join(env.HOME, '.postgresql', 'root.crt');
  const path = file ?? (usual && existsSync(usual) ? usual : undefined);
  return path === undefined
    ? undefined
    : readPem(path, 'sslrootcert', 'certificate', (pem) => new X509Certificate(pem));
}

/** How to encrypt the connection to the upstream, with libpq's meanings and defaults. */
export function resolveTls(
  settings: UrlSettings,
  env: NodeJS.ProcessEnv,
): Pick<Upstream, 'sslmode' | 'rootCert' | 'identity'> {
  refuseUnsupported(settings);
  const sslmode = modeOf(settings);
  if (sslmode === 'disable') return { sslmode };

  const rootCert = rootsOf(settings.get('sslrootcert'), env);
  if (sslmode === 'verify-ca' && !rootCert) {
    throw new SettingsError('sslmode=verify-ca needs a root certificate. Name its file with sslrootcert');
  }
  const [certFile, keyFile] = [settings.get('sslcert'), settings.get('sslkey')];
  if (certFile && !keyFile) throw new SettingsError("sslcert is set without sslkey. Name the certificate's key too");
  const identity =
    certFile && keyFile && readIdentity({ certFile, keyFile }, ['sslcert', 'sslkey'], settings.get('sslpassword'));
  return { sslmode, ...(rootCert && { rootCert }), ...(identity && { identity }) };
}
