import type { Proof, ProofSide } from '../../../src/cures/proof/answers.js';
import { lineOf, SAFETY_NOTES } from '../../../src/places/labels.js';
import type { Place } from '../../../src/places/place.js';
import { targetOf } from '../../../src/places/rule-targets.js';
import { count, duration, ORM_NAMES } from '../format.js';
import { Section } from '../parts/layout.js';
import { OnDemand, Plan, ServeNote } from '../parts/on-demand.js';
import { Snippet } from '../parts/snippet.js';
import { Diff } from './diff-view.js';

/** Advice marks code with backticks. */
const Prose = ({ text }: { readonly text: string }) => (
  <>{text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? <code>{part}</code> : part))}</>
);

function ProofResult({ proof }: { readonly proof: Proof }) {
  const { equal, loop, batched } = proof;
  const row = (name: string, { statements, rows, timeMs }: ProofSide) => (
    <tr>
      <th scope="row">{name}</th>
      <td class="number">{count(statements)}</td>
      <td class="number">{count(rows)}</td>
      <td class="number">{duration(timeMs)}</td>
    </tr>
  );
  return (
    <div class="proof-result">
      <p class={equal ? 'notice passed' : 'notice failed'}>
        <strong>{equal ? 'The rows are equal.' : 'The rows differ.'}</strong>{' '}
        {equal ? 'Both ran on your data, in one snapshot.' : 'Do not use this statement in place of the loop.'}
      </p>
      <table class="card">
        <thead>
          <tr>
            <th>Run as</th>
            <th class="number wide">Statements</th>
            <th class="number slim">Rows</th>
            <th class="number">Time</th>
          </tr>
        </thead>
        <tbody>
          {row('The loop', loop)}
          {row('Batched', batched)}
        </tbody>
      </table>
      <Plan title="Plan of the batched statement" of={proof} />
    </div>
  );
}

/** The button, or the reason that a loop has none. A finding about one statement has nothing to compare. */
function ProveIt({ place: { id, rule, batched } }: { readonly place: Place }) {
  if (targetOf(rule) === 'writes')
    return <ServeNote>There is no proof, as this loop writes, and pgsleuth never runs a write.</ServeNote>;
  if (batched) {
    return (
      <OnDemand
        label="Prove it"
        hint="Runs this and the loop on your database, read-only."
        run={(live) => live.prove(id)}
      >
        {(proof) => <ProofResult proof={proof} />}
      </OnDemand>
    );
  }
  if (targetOf(rule) === 'statement') return null;
  return <ServeNote>There is no proof, as pgsleuth has no single statement to compare this loop with.</ServeNote>;
}

export function CureView({ place }: { readonly place: Place }) {
  const { cure, batched } = place;
  // In plain SQL, the batched statement is the cure.
  const options = cure.options.filter(({ code }) => code !== batched?.sql);
  return (
    <>
      <Section title={`The cure in ${ORM_NAMES[cure.orm]}`}>
        <p>
          <Prose text={cure.summary} />
        </p>
        {options.map(({ title, language, code, at }) => (
          <Snippet title={at ? `${title}, at ${lineOf(at)}` : title} language={language} code={code}>
            {language === 'diff' ? <Diff diff={code} /> : undefined}
          </Snippet>
        ))}
        {cure.diff && <p class="note">{SAFETY_NOTES[cure.safety]}</p>}
        {options.length > 0 && cure.guessed && (
          <p class="note">Class and association names are guessed from the tables and columns.</p>
        )}
        {options.length > 0 && cure.untested && <p class="note">This ORM’s cures are not run in pgsleuth’s tests.</p>}
        <ServeNote>To check a cure, press Clear, edit, restart the app, and repeat the request.</ServeNote>
        {!batched && <ProveIt place={place} />}
      </Section>
      {batched && (
        <Section title="As one statement">
          <Snippet title="Batched SQL" language="sql" code={batched.sql} />
          <p class="note">
            <Prose text={batched.note} />
          </p>
          <ProveIt place={place} />
        </Section>
      )}
    </>
  );
}
