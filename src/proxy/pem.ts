import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { causeOf, UserError } from '../user-error.js';

export interface IdentityFiles {
  certFile: string;
  keyFile: string;
}

function readText(path: string, option: string): string {
  // The key itself, given in place of its file's name, must not be printed.
  if (path.includes('-----BEGIN')) throw new UserError(`${option} takes the name of a file, not its content.`);
  try {
    const bytes = readFileSync(path);
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
  } catch (error) {
    throw new UserError(`${option}: cannot read ${path}: ${causeOf(error)}. Name a readable PEM file.`);
  }
}

/** Reads the file that `option` names. `check` throws unless the text holds a `what`. */
export function readPem(path: string, option: string, what: string, check: (pem: string) => unknown): string {
  const pem = readText(path, option);
  try {
    check(pem);
  } catch {
    throw new UserError(`${option}: ${path} holds no ${what} in PEM form. Name a file that does.`);
  }
  return pem;
}

/** Reads a certificate and the key that belongs to it, as PEM text. The key comes back decrypted. */
export function readIdentity(
  { certFile, keyFile }: IdentityFiles,
  [certOption, keyOption]: readonly [string, string],
  passphrase = '',
): { cert: string; key: string } {
  const open = (pem: string) => createPrivateKey({ key: pem, passphrase });
  const cert = readPem(certFile, certOption, 'certificate', (pem) => new X509Certificate(pem));
  const key = open(readPem(keyFile, keyOption, passphrase ? 'key that sslpassword opens' : 'unencrypted key', open));
  if (!new X509Certificate(cert).checkPrivateKey(key)) {
    throw new UserError(`${keyOption}: ${keyFile} is not the key of ${certFile}. Name the key that belongs to it.`);
  }
  return { cert, key: key.export({ type: 'pkcs8', format: 'pem' }).toString() };
}
