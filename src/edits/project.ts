// The project's own files. Any client of the proxy can make up a frame, so every path is untrusted.
import { lstatSync, readdirSync, readFileSync, realpathSync, type Stats } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, posix } from 'node:path';
import { SourceFile } from './source-file.js';

const MAX_FILE_BYTES = 1024 * 1024;
const MAX_LISTED = 50_000;

const INSTALLED =
  /(?:^|\/)(?:\.[^/]*|(?:site|dist)-packages|node_modules|vendor|gems|__pycache__|__pypackages__)(?:\/|$)/;
/** Below `src`, these are ordinary names for a package. */
const BUILT = /^(?:(?!src\/)[^/]+\/)*(?:target|build|dist)\//;
const TEMPLATE =
  /\.(?:html?|jinja2?|j2|txt|erb|haml|slim|j?builder|ejs|hbs|pug|njk|vue|svelte|astro|jsp|ftlh?|twig|blade\.php)$|(?:^|\/)resources\/views\/.+\.php$/i;

const isOwn = (path: string) =>
  !isAbsolute(path) &&
  !/[\\\0]/.test(path) &&
  posix.normalize(path) === path &&
  !INSTALLED.test(path) &&
  !BUILT.test(path);

export const isTemplate = (path: string): boolean => TEMPLATE.test(path);

/** It reads each file once, so one `Project` sees one state of the source. */
export class Project {
  private readonly opened = new Map<string, { file: SourceFile | undefined; stamp: string | undefined }>();
  private listed: readonly string[] | undefined;

  private constructor(
    readonly root: string,
    private readonly earlier: ReadonlyMap<string, { file: SourceFile | undefined; stamp: string | undefined }>,
  ) {}

  /** A home folder and the root of the disk are no project. Files that have not changed since `earlier` are not parsed again. */
  static at(folder: string, earlier?: Project): Project | undefined {
    const root = realpathSync(folder);
    return root === dirname(root) || root === homedir() ? undefined : new Project(root, earlier?.opened ?? new Map());
  }

  /** Undefined for a file that is missing, binary, outside the project, installed, built, or behind a symbolic link. */
  read(path: string | undefined): SourceFile | undefined {
    if (path === undefined || !isOwn(path)) return undefined;
    if (!this.opened.has(path)) {
      const stats = this.statsOf(path);
      const [stamp, known] = [this.stampOf(path), this.earlier.get(path)];
      this.opened.set(
        path,
        stats && known && known.stamp === stamp ? known : { stamp, file: stats && this.load(path, stats) },
      );
    }
    return this.opened.get(path)?.file;
  }

  /** A file that may be edited: no template. If it is missing from a folder that exists, it is empty, and an edit makes it. */
  editable(path: string): SourceFile | undefined {
    if (!isOwn(path) || isTemplate(path)) return undefined;
    const isFree = () => this.statsOf(dirname(path))?.isDirectory() && !lstatSync(join(this.root, path), NO_THROW);
    return this.read(path) ?? (isFree() ? new SourceFile(path, undefined) : undefined);
  }

  /** The paths of the project's own files that match. */
  list(pattern: RegExp): string[] {
    this.listed ??= this.walk();
    return this.listed.filter((path) => pattern.test(path));
  }

  /** Those whose text matches too. Nothing is parsed. */
  search(paths: RegExp, text: RegExp): SourceFile[] {
    return this.list(paths).flatMap((path) => {
      const file = this.read(path);
      return file && text.test(file.text) ? file : [];
    });
  }

  /** Whether every file that was read is as it was. */
  get isCurrent(): boolean {
    return [...this.opened].every(([path, { stamp }]) => this.stampOf(path) === stamp);
  }

  private stampOf(path: string): string | undefined {
    const stats = ifReadable(() => lstatSync(`${this.root}/${path}`, NO_THROW));
    return stats && `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  }

  private statsOf(path: string): Stats | undefined {
    const full = join(this.root, path);
    return ifReadable(() => (realpathSync(full) === full ? lstatSync(full) : undefined));
  }

  private load(path: string, stats: Stats): SourceFile | undefined {
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) return undefined;
    const bytes = ifReadable(() => readFileSync(join(this.root, path)));
    return bytes && !bytes.includes(0) ? new SourceFile(path, bytes) : undefined;
  }

  private walk(): string[] {
    const [files, folders] = [[] as string[], ['']];
    for (const folder of folders) {
      if (files.length + folders.length > MAX_LISTED) break;
      const entries = ifReadable(() => readdirSync(join(this.root, folder), { withFileTypes: true })) ?? [];
      for (const entry of entries) {
        const path = folder + entry.name;
        if (entry.isFile() && isOwn(path)) files.push(path);
        else if (entry.isDirectory() && isOwn(`${path}/`)) folders.push(`${path}/`);
      }
    }
    return files.sort();
  }
}

const NO_THROW = { throwIfNoEntry: false };

function ifReadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) return undefined;
    throw error;
  }
}
