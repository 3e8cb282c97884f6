import type { ComponentChildren } from 'preact';
import { createContext } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Explanation } from '../../../src/cures/proof/answers.js';
import type { Live } from '../data/backend.js';
import { sentence } from '../format.js';
import { Snippet } from './snippet.js';

/** Set where statements may be run on the user's database, which is under `serve`. */
export const RunnerContext = createContext<Live | undefined>(undefined);

interface Props<Answer> {
  readonly label: string;
  /** What pressing the button does. */
  readonly hint: string;
  run(live: Live): Promise<Answer>;
  children(answer: Answer): ComponentChildren;
}

/** A button that runs something on the database, and what came of it. */
export function OnDemand<Answer>({ label, hint, run, children }: Props<Answer>) {
  const live = useContext(RunnerContext);
  const [state, setState] = useState<{ busy?: boolean; answer?: Answer; error?: string }>({});
  if (!live) return null;
  const start = () => {
    if (state.busy) return;
    setState({ busy: true });
    run(live).then(
      (answer) => setState({ answer }),
      (error: Error) => setState({ error: error.message }),
    );
  };
  return (
    <div class="on-demand">
      <p class="ask">
        <button type="button" class="primary" aria-disabled={state.busy} onClick={start}>
          {state.busy ? 'Running…' : label}
        </button>
        <span class="muted">{hint}</span>
      </p>
      <div aria-live="polite">
        {state.error && (
          <p class="notice">
            <strong>Not run.</strong> {sentence(state.error)}
          </p>
        )}
        {state.answer !== undefined && children(state.answer)}
      </div>
    </div>
  );
}

/** A note that makes sense only under `serve`, such as why a button is missing. */
export function ServeNote({ children }: { readonly children: string }) {
  return useContext(RunnerContext) ? <p class="note">{children}</p> : null;
}

export function Plan({ title, of: { plan, indexes, notes } }: { readonly title: string; readonly of: Explanation }) {
  return (
    <>
      {notes.map((note) => (
        <p class="note">{sentence(note)}</p>
      ))}
      <Snippet title={title} code={plan} />
      {indexes.map((index) => (
        <Snippet title="An index would serve" language="sql" code={index} />
      ))}
    </>
  );
}

export function Explain({ of, id }: { readonly of: 'log' | 'shapes'; readonly id: string }) {
  return (
    <OnDemand label="Explain" hint="Gets its plan from your database, read-only." run={(live) => live.explain(of, id)}>
      {(explanation) => <Plan title="Plan" of={explanation} />}
    </OnDemand>
  );
}
