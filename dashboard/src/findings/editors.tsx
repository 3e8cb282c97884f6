import { useState } from 'preact/hooks';
import type { CodeExcerpt } from '../../../src/server/api-types.js';
import { withStorage } from '../parts/storage.js';

const KEY = 'pgsleuth-editor';

const inUrl = (path: string) =>
  `/${path.split(/[\\/]/).filter(Boolean).map(encodeURIComponent).join('/')}`.replace(/^(\/\w)%3A/, '$1:');
const byPath = (scheme: string) => (path: string, line: number) => `${scheme}://file${inUrl(path)}:${line}`;
const byQuery = (scheme: string) => (path: string, line: number) =>
  `${scheme}://open?file=${encodeURIComponent(path)}&line=${line}`;

const EDITORS = {
  'VS Code': byPath('vscode'),
  Cursor: byPath('cursor'),
  Zed: byPath('zed'),
  'IntelliJ IDEA': byQuery('idea'),
  PyCharm: byQuery('pycharm'),
  RubyMine: byQuery('rubymine'),
  WebStorm: byQuery('webstorm'),
};
export type Editor = keyof typeof EDITORS;

const NAMES = Object.keys(EDITORS) as Editor[];
const named = (name: string | null | undefined) => NAMES.find((it) => it === name) ?? 'VS Code';

export const editorLink = (editor: Editor, excerpt: CodeExcerpt | undefined): string | undefined =>
  excerpt?.path ? EDITORS[editor](excerpt.path, excerpt.line ?? 1) : undefined;

/** The editor that links open, and the control that changes it. */
export function useEditor() {
  const [editor, setEditor] = useState(() => named(withStorage((storage) => storage.getItem(KEY))));
  const choose = (name: string) => {
    setEditor(named(name));
    withStorage((storage) => storage.setItem(KEY, name));
  };
  const picker = (
    <select aria-label="Editor" class="quiet" value={editor} onChange={(event) => choose(event.currentTarget.value)}>
      {NAMES.map((name) => (
        <option>{name}</option>
      ))}
    </select>
  );
  return { editor, picker };
}
