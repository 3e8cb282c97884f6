import { lineOf, sameLine } from '../../../src/places/labels.js';
import type { ReportedFinding } from '../../../src/places/place.js';
import type { Frame } from '../../../src/rules/finding.js';
import type { CodeExcerpt } from '../../../src/server/api-types.js';
import { useBackend, useData } from '../data/use-data.js';
import { plural, times } from '../format.js';
import { Few } from '../parts/few.js';
import { Section } from '../parts/layout.js';
import { CodeLine } from '../sql/sql.js';
import { type Editor, editorLink, useEditor } from './editors.js';

const indentOf = (line: string) => line.length - line.trimStart().length;

function Excerpt({ of: { lines, firstLine, line }, parent }: { readonly of: CodeExcerpt; readonly parent?: number }) {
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

interface Place {
  readonly role: string;
  readonly frame: Frame;
  readonly note?: string;
}

/** The lines besides the finding's own: its parent query's, its callers, and the same loop elsewhere. */
function otherPlaces({ source, parentSource, stack = [], sites }: ReportedFinding): Place[] {
  const elsewhere = sites.flatMap(({ source: frame, statements, occurrences }) =>
    frame && !sameLine(frame, source)
      ? { role: 'Also at', frame, note: `${plural(statements, 'statement')}, seen ${times(occurrences)}` }
      : [],
  );
  return [
    ...(parentSource && !sameLine(parentSource, source) ? [{ role: 'Parent query', frame: parentSource }] : []),
    ...stack.slice(sameLine(stack[0], source) ? 1 : 0).map((frame) => ({ role: 'Called from', frame })),
    ...elsewhere,
  ];
}

function PlaceRow({ place, excerpt, editor }: { place: Place; excerpt: CodeExcerpt | undefined; editor: Editor }) {
  const link = editorLink(editor, excerpt);
  const name = <code>{lineOf(place.frame)}</code>;
  const text = excerpt?.lines[(excerpt.line ?? 0) - excerpt.firstLine]?.trim();
  return (
    <li>
      <span class="muted">{place.role}</span>
      <div>
        {link ? <a href={link}>{name}</a> : name}{' '}
        <span class="muted">{place.note ?? (place.frame.function && `in ${place.frame.function}`)}</span>
        {text && <code class="clip muted">{text}</code>}
      </div>
    </li>
  );
}

/** The finding's line with the code around it, and how the app got there. */
export function SourceView({ finding }: { readonly finding: ReportedFinding }) {
  const { id, source, parentSource, stack } = finding;
  const { live } = useBackend();
  const { editor, picker } = useEditor();
  const key = [id, source && lineOf(source)].join();
  const { data: excerpts = [], ready } = useData(async (backend) => (source ? backend.code(id) : []), key, true);
  if (!source) return null;
  const excerptAt = (frame: Frame) => excerpts.find((excerpt) => sameLine(excerpt, frame));
  const own = excerptAt(source);
  const link = editorLink(editor, own);
  const others = otherPlaces(finding);
  return (
    <Section title="The line" aside={link && picker}>
      <figure class="snippet source">
        <figcaption>
          <span>
            <code class="file">{lineOf(source)}</code>{' '}
            {sameLine(stack?.[0], source) && stack?.[0]?.function && `in ${stack[0].function}`}
          </span>
          {link && <a href={link}>Open in {editor}</a>}
        </figcaption>
        {own?.lines[0] !== undefined && (
          <Excerpt of={own} parent={parentSource?.file === source.file ? parentSource.line : undefined} />
        )}
        {others.length > 0 && (
          <ul class="places">
            <Few items={others} most={3}>
              {(place) => <PlaceRow place={place} excerpt={excerptAt(place.frame)} editor={editor} />}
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
