/**
 * The build gives yargs this for `string-width`, whose Unicode tables take a fifth of every command's start.
 * It measures only the help, which is ASCII.
 */
export default function helpWidth(text: string): number {
  return text.length;
}
