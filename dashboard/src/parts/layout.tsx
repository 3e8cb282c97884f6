import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Loaded } from '../data/use-data.js';

interface Titled {
  readonly title: string;
  readonly children?: ComponentChildren;
}

/** The view's one heading, which also names the browser's tab. */
export function Heading({ title }: { readonly title: string }) {
  useEffect(() => {
    document.title = `${title} · pgsleuth`;
  }, [title]);
  return <h1>{title}</h1>;
}

export function Section({ title, aside, children }: Titled & { readonly aside?: ComponentChildren }) {
  return (
    <section>
      <header class="section-head">
        <h2>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}

export function Blank({ title, children }: Titled) {
  return (
    <div class="blank">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

/** A view whose subject does not exist, or no longer does. */
export function Missing({ title, children }: Titled) {
  return (
    <div class="blank">
      <Heading title={title} />
      <p>{children}</p>
    </div>
  );
}

/** Stands in until the first answer has come. */
export function Pending({ loaded }: { readonly loaded: Loaded<unknown> }) {
  return loaded.error ? (
    <Blank title="This view could not be loaded">{loaded.error}</Blank>
  ) : (
    <p class="pending">Loading…</p>
  );
}

export function Figures({ figures }: { readonly figures: readonly (readonly [string, string, string?])[] }) {
  return (
    <dl class="figures">
      {figures.map(([label, value, tone]) => (
        <div class={tone}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
