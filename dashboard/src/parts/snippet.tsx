import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Code, Sql } from '../sql/sql.js';

/** The clipboard API is missing on plain HTTP off loopback, where the older command still works. */
async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const supply = (event: ClipboardEvent) => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', supply);
    const copied = document.execCommand('copy');
    document.removeEventListener('copy', supply);
    return copied;
  }
}

function CopyButton({ text, what }: { readonly text: string; readonly what: string }) {
  const [outcome, setOutcome] = useState<string>();
  useEffect(() => {
    const timer = outcome ? setTimeout(() => setOutcome(undefined), 1500) : undefined;
    return () => clearTimeout(timer);
  }, [outcome]);
  return (
    <button
      type="button"
      class="quiet"
      aria-live="polite"
      onClick={async () => setOutcome((await copy(text)) ? 'Copied' : 'Copy failed')}
    >
      {outcome ?? 'Copy'}
      <span class="unseen"> {what}</span>
    </button>
  );
}

interface Props {
  readonly title: string;
  /** What the button copies, exactly. */
  readonly code: string;
  readonly language?: string;
  /** Stands before the button. */
  readonly aside?: ComponentChildren;
  /** Shown in place of `code`. */
  readonly children?: ComponentChildren;
}

export function Snippet({ title, code, language, aside, children }: Props) {
  return (
    <figure class="snippet">
      <figcaption>
        <span class="caption">{title}</span>
        {aside}
        <CopyButton text={code} what={title} />
      </figcaption>
      {children ?? (language === 'sql' ? <Sql sql={code} /> : <Code code={code} />)}
    </figure>
  );
}
