// Builds the JVM hook's jar, which is committed because installing pgsleuth needs only Node. The same sources and the
// same javac give the same bytes.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { crc32 } from 'node:zlib';

const script = fileURLToPath(import.meta.url);
const folder = join(script, '../../src/hooks/jvm');
export const JAR = join(folder, 'pgsleuth-hook.jar');

/** These must load on a JVM that is too old for the rest, to say so. */
const FOR_ANY_JVM = ['Agent', 'Notes', 'Json'];
const JAVA_6 = 50;

const sources = () =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.java'))
    .sort()
    .map((name) => join(folder, name));

/** The manifest's line that says what the jar was built from. */
export function digestLine() {
  const hash = createHash('sha256');
  for (const file of [script, ...sources()]) {
    hash.update(`${basename(file)}\0${readFileSync(file, 'utf8').replaceAll('\r\n', '\n')}\0`);
  }
  return `Source-Digest: ${hash.digest('base64')}`;
}

function compile(out) {
  // Concatenation by invokedynamic would slow the start of every JVM that loads the agent.
  const flags = ['-Xlint:all,-options', '-Werror', '-XDstringConcat=inline', '-encoding', 'UTF-8', '-proc:none'];
  const javac = (release, files) =>
    execFileSync('javac', ['-J-XX:TieredStopAtLevel=1', ...flags, '--release', release, '-d', out, ...files], {
      stdio: 'inherit',
    });
  javac('11', sources());
  javac(
    '8',
    FOR_ANY_JVM.map((name) => join(folder, `${name}.java`)),
  );
  return readdirSync(join(out, 'pgsleuth'))
    .sort()
    .map((name) => {
      const bytes = readFileSync(join(out, 'pgsleuth', name));
      if (FOR_ANY_JVM.includes(basename(name, '.class'))) bytes.writeUInt16BE(JAVA_6, 6);
      return [`pgsleuth/${name}`, bytes];
    });
}

/** Little-endian numbers, each given as its size and its value. */
const numbers = (...fields) =>
  Buffer.concat(
    fields.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );

/** Entries are stored and dated 1980, so that neither zlib's version nor the clock shows in the result. */
function zip(entries) {
  const files = [];
  const directory = [];
  let offset = 0;
  for (const [path, bytes] of entries) {
    const name = Buffer.from(path);
    const sizes = numbers([4, crc32(bytes)], [4, bytes.length], [4, bytes.length], [2, name.length], [2, 0]);
    const header = Buffer.concat([numbers([2, 10], [2, 0], [2, 0], [2, 0], [2, 0x21]), sizes]);
    const file = Buffer.concat([numbers([4, 0x04034b50]), header, name, bytes]);
    directory.push(numbers([4, 0x02014b50], [2, 10]), header, Buffer.alloc(10), numbers([4, offset]), name);
    files.push(file);
    offset += file.length;
  }
  const listing = Buffer.concat(directory);
  const count = [2, entries.length];
  const end = numbers([4, 0x06054b50], [4, 0], count, count, [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...files, listing, end]);
}

export function buildJar() {
  const manifest = [
    'Manifest-Version: 1.0',
    'Premain-Class: pgsleuth.Agent',
    // From there, woven classes see the hook whichever loader they have.
    `Boot-Class-Path: ${basename(JAR)}`,
    'Can-Retransform-Classes: true',
    digestLine(),
  ];
  const out = mkdtempSync(join(tmpdir(), 'pgsleuth-jvm-'));
  try {
    return zip([['META-INF/MANIFEST.MF', Buffer.from(`${manifest.join('\r\n')}\r\n\r\n`)], ...compile(out)]);
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}

if (process.argv[1] === script) writeFileSync(JAR, buildJar());
