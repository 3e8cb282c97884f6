/** A test's file, unless its name says that already, as pytest's do. */
export function TestFile({ name, file }: { readonly name: string; readonly file: string | undefined }) {
  return file === undefined || name.includes(file) ? null : <code class="muted test-file">{file}</code>;
}
