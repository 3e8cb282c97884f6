import { callersOf, lineOf, parentRole, sameLine } from '../../../src/places/labels.js';
import type { Place } from '../../../src/places/place.js';
import type { Frame } from '../../../src/rules/finding.js';
import type { CodeExcerpt } from '../../../src/server/api-types.js';
import { useBackend, useData } from '../data/use-data.js';
import { Few } from '../parts/few.js';
import { Section } from '../parts/layout.js';
import { CodeLine } from '../sql/sql.js';
import { type Editor, editorLink, useEditor } from './editors.js';

const indentOf = (line: string) => line.length - line.trimStart().length;

function Excerpt({ of: { lines, firstLine }, line, parent }: { of: CodeExcerpt; line?: number; parent?: number }) {
  const spaced = lines.map((text) => text.replaceAll('\t', '  '));
  const common = Math.min(...spaced.filter((text) => text.trim()).map(indentOf));
  return (
    <pre class="excerpt">
      {spaced.map((text, at) => (
        <span
          class={firstLine + at === line ? 'here' : firstLine + at === parent ? 'parent' : undefined}
          data-line={firstLine + at}
          style={{ '--indent': text.trim() ? indentOf(text) - common : 0 }}
        >
          <CodeLine code={text.trimStart()} />
        </span>
      ))}
    </pre>
  );
}

interface OtherLine {
  readonly role: string;
  readonly frame: Frame;
}

/** The lines besides the place's own: its loop's, its parent query's, and its callers. */
function otherLines(place: Place): OtherLine[] {
  const { source, loopSource, parentSource } = place;
  return [
    ...(loopSource ? [{ role: 'The loop', frame: loopSource }] : []),
    ...(parentSource && !sameLine(parentSource, source) ? [{ role: parentRole(place), frame: parentSource }] : []),
    ...callersOf(place)
      .filter((frame) => !sameLine(frame, loopSource))
      .map((frame) => ({ role: 'Called from', frame })),
  ];
}

function LineRow({ line, excerpt, editor }: { line: OtherLine; excerpt: CodeExcerpt | undefined; editor: Editor }) {
  const link = editorLink(editor, excerpt);
  const name = <code>{lineOf(line.frame)}</code>;
  const text = excerpt?.changed ? undefined : excerpt?.lines[(excerpt.line ?? 0) - excerpt.firstLine]?.trim();
  return (
    <li>
      <span class="muted">{line.role}</span>
      <div>
        {link ? <a href={link}>{name}</a> : name}{' '}
        <span class="muted">{line.frame.function && `in ${line.frame.function}`}</span>
        {text && <code class="clip muted">{text}</code>}
      </div>
    </li>
  );
}

/** The place's line with the code around it, and how the app got there. */
export function SourceView({ place }: { readonly place: Place }) {
  const { id, source, parentSource, stack, occurrences } = place;
  const { live } = useBackend();
  const { editor, picker } = useEditor();
  const key = [id, source && lineOf(source), occurrences].join();
  const { data: excerpts = [], ready } = useData(async (backend) => (source ? backend.code(id) : []), key, true);
  if (!source) return null;
  const excerptAt = (frame: Frame) => excerpts.find((excerpt) => sameLine(excerpt, frame));
  const own = excerptAt(source);
  const link = editorLink(editor, own);
  const others = otherLines(place);
  const changed = [...new Set(excerpts.flatMap(({ file, changed }) => (changed ? file : [])))];
  const marked = own?.changed
    ? {}
    : { line: source.line, parent: parentSource?.file === source.file ? parentSource.line : undefined };
  const inFunction = stack?.find((frame) => sameLine(frame, source))?.function;
  return (
    <Section title="The line" aside={link && picker}>
      {changed.length > 0 && (
        <p class="notice changed">
          <strong>The code has changed.</strong> {changed.join(' and ')} {changed.length > 1 ? 'were' : 'was'} saved
          after this ran, so its lines may have moved. Press Clear and repeat the request to see where it stands now.
        </p>
      )}
      <figure class="snippet source">
        <figcaption>
          <span>
            <code class="file">{lineOf(source)}</code> {inFunction && `in ${inFunction}`}
          </span>
          {link && <a href={link}>Open in {editor}</a>}
        </figcaption>
        {own?.lines[0] !== undefined && <Excerpt of={own} {...marked} />}
        {others.length > 0 && (
          <ul class="places">
            <Few items={others} most={3}>
              {(line) => <LineRow line={line} excerpt={excerptAt(line.frame)} editor={editor} />}
            </Few>
          </ul>
        )}
      </figure>
      {ready && !own && (
        <p class="note">
          {live
            ? 'Code is shown from programs and templates in the folder where pgsleuth runs, and never from settings.'
            : 'This report holds the code only if it was written with --html-source, in the project’s folder.'}
        </p>
      )}
    </Section>
  );
}
