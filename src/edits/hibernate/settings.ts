// What the project's settings say about batching, and where a new setting would take effect.
import { BATCH_FETCHING, JDBC_BATCHING } from '../../cures/orms/hibernate.js';
import type { CureOption } from '../../rules/cure.js';
import type { Project } from '../project.js';
import type { SourceFile } from '../source-file.js';

const CODE = /\.(?:java|kt)$/;
const SPRING_FILES = /(?:^|\/)application[^/]*\.(?:properties|ya?ml)$/;
const HIBERNATE_FILES = /(?:^|\/)(?:hibernate\.properties|hibernate\.cfg\.xml|persistence\.xml)$/;

interface Kind {
  readonly title: string;
  readonly key: string;
  /** Its name among Hibernate's `AvailableSettings`. */
  readonly constant: string;
  readonly quarkus: string;
  readonly size: number;
}

const KINDS = {
  fetching: {
    title: BATCH_FETCHING.title,
    key: 'hibernate.default_batch_fetch_size',
    constant: 'DEFAULT_BATCH_FETCH_SIZE',
    quarkus: 'quarkus.hibernate-orm.fetch.batch-size',
    size: 100,
  },
  writing: {
    title: JDBC_BATCHING.title,
    key: 'hibernate.jdbc.batch_size',
    constant: 'STATEMENT_BATCH_SIZE',
    quarkus: 'quarkus.hibernate-orm.jdbc.statement-batch-size',
    size: 50,
  },
} as const satisfies Record<string, Kind>;

interface Entry {
  readonly key: string;
  readonly value: string;
  readonly line: number;
}

/** The keys of a properties or YAML file, spelt out with dots. */
function entriesOf({ path, text }: SourceFile): Entry[] {
  const nests = !path.endsWith('.properties');
  const open: { readonly depth: number; readonly name: string }[] = [];
  return text.split(/\r?\n/).flatMap((row, at) => {
    const [, indent = '', name, value = ''] = /^(\s*)["'[]*([\w%][\w.%,-]*)[\]"']*\s*[=:]\s*["']?(.*)/.exec(row) ?? [];
    if (name === undefined) return [];
    const depth = nests ? indent.length : 0;
    while ((open.at(-1)?.depth ?? -1) >= depth) open.pop();
    open.push({ depth, name });
    return { key: open.map((it) => it.name).join('.'), value, line: at + 1 };
  });
}

/** Where a setting is turned on. */
export interface Setting {
  readonly where: string;
  /** Why it may have no effect on the run. */
  readonly doubt?: string;
}

const isOn = (value: string) => !/^(?:-\d+|[01]\b|$)/.test(value);
/** A comment sets nothing, and nor does code that reads the setting. */
const isInert = (row: string) => /^\s*(?:[#*!]|\/[/*]|<!--)|@Value\(/.test(row);

export class Settings {
  readonly fetching: Setting | undefined;
  readonly writing: Setting | undefined;
  /** The file that builds an EntityManagerFactory by hand, which Spring Boot's JPA properties do not reach. */
  private readonly ownFactory: SourceFile | undefined;
  private readonly isQuarkus: boolean;

  constructor(private readonly project: Project) {
    const builders = project.search(CODE, /\bLocal(?:ContainerEntityManager|EntityManager|Session)FactoryBean\s*\(/);
    this.ownFactory = builders.find(({ text }) => !/\b(?:Jpa|Hibernate)Properties\b/.test(text));
    this.isQuarkus = project.search(SPRING_FILES, /^(?:%\w+\.)?quarkus[.:]/m).length > 0;
    this.fetching = this.find(KINDS.fetching);
    this.writing = this.find(KINDS.writing);
  }

  /** The same options without a setting that is on, and with each other setting as this project would write it. */
  adapt(options: readonly CureOption[]): CureOption[] {
    return options.flatMap((option) => {
      const name = (['fetching', 'writing'] as const).find((it) => KINDS[it].title === option.title);
      if (!name) return option;
      if (this[name]) return [];
      const { key, quarkus, size } = KINDS[name];
      if (this.isQuarkus) return { ...option, code: `# in application.properties\n${quarkus}=${size}` };
      if (!this.ownFactory) return option;
      const code = `// among the properties of the factory that the app builds itself\n"${key}", "${size}"`;
      return { ...option, language: 'java', code, at: { file: this.ownFactory.path } };
    });
  }

  private find(kind: Kind): Setting | undefined {
    const found = [...this.inCode(kind), ...this.inSpringFiles(kind)];
    return found.find(({ doubt }) => !doubt) ?? found[0];
  }

  private inCode({ key, constant }: Kind): Setting[] {
    const name = `(?:${key.replace('hibernate.', '').replace('.', '\\.')}|\\b${constant})\\b`;
    const assigns = new RegExp(`${name}"?\\s*(?:[,=:>]|value=|to\\b)\\s*"?(.*)`);
    const files = [CODE, HIBERNATE_FILES].flatMap((paths) => this.project.search(paths, assigns));
    return files.flatMap(({ path, text }) =>
      text
        .split('\n')
        .flatMap((row, at) =>
          !isInert(row) && isOn(assigns.exec(row)?.[1] ?? '') ? { where: `${path}:${at + 1}` } : [],
        ),
    );
  }

  private inSpringFiles({ key, quarkus }: Kind): Setting[] {
    return this.project.search(SPRING_FILES, /batch/).flatMap((file) =>
      entriesOf(file)
        .filter((it) => (it.key === `spring.jpa.properties.${key}` || it.key.endsWith(quarkus)) && isOn(it.value))
        .map((entry) => ({ where: `${file.path}:${entry.line}`, doubt: this.doubtAbout(file, entry) })),
    );
  }

  private doubtAbout({ path, text }: SourceFile, { key, line }: Entry): string | undefined {
    if (this.ownFactory) return `the factory that ${this.ownFactory.path} builds does not read it`;
    const isInLaterDocument = text.split('\n', line).some((row, at) => at > 0 && /^#?---/.test(row));
    if (/application-[^/]*$/.test(path) || key.startsWith('%') || isInLaterDocument) return 'for one profile alone';
    const forTests = path.replace('src/main/', 'src/test/');
    const isHidden = !this.isQuarkus && forTests !== path && this.project.read(forTests);
    return isHidden ? `tests read ${forTests} in its place` : undefined;
  }
}

const known = new WeakMap<Project, Settings>();

export function settingsOf(project: Project): Settings {
  const settings = known.get(project) ?? new Settings(project);
  known.set(project, settings);
  return settings;
}
