import { MAX_TAG_LENGTH } from './limits.js';
import { detached, TextCache } from './text-cache.js';

/** What a statement's comments say. Nothing else of a comment is kept, as it may hold values. */
export interface Tags {
  /** Names one request. */
  trace?: string;
  /** Names a kind of request. */
  route?: string;
  file?: string;
  line?: number;
  /** The entity or collection that Hibernate says it is loading. */
  association?: string;
  /** The id of a scope that was opened over the API. */
  scope?: string;
  ignore?: true;
}

export const NO_TAGS: Readonly<Tags> = Object.freeze({});

/** sqlcommenter's `key='value'` and Marginalia's `key:value`, each at the start or after a comma. */
const PAIR = /(?:^|,)\s*([\w.-]{1,40})(?:='((?:[^'\\]|\\.){0,2000})'|[:=]([^,]*))/g;
const HIBERNATE = /^load (?:one-to-many |collection )?([\w$.]+)$/;
const EF_CORE = /^File: (.+)$/;
const TRACE_KEYS = ['trace_id', 'traceid', 'request_id', 'requestid', 'x_request_id', 'correlation_id', 'job_id'];
const SOURCE_KEYS = ['source_location', 'file', 'code_filepath', 'line'];
/** A path's segments that are values. A plain word cannot be told from a part of the pattern, and stays. */
const VALUE_SEGMENTS = [
  /\+?\d+/,
  // A date, an IP address, or a number with a slug or an extension.
  /\d{2,}[-.][\w.-]+/,
  /[^/@]+@[^/]+/,
  /[^/]*%[\dA-F]{2}[^/]*/,
  // A hash, a UUID or a token.
  /(?=[a-f]*\d)[\da-f]{8,}/,
  /(?=[^/]*\d)[\w.=-]{16,}/,
];
const ID_SEGMENT = new RegExp(`(?<=/)(?:${VALUE_SEGMENTS.map(({ source }) => source).join('|')})(?=/|$)`, 'g');
const SOURCE = /^(.+?\.\w{1,10})(?::(\d+)(?::.*)?)?$/s;

function decoded(value: string | undefined): string | undefined {
  if (!value) return undefined;
  const text = value.slice(0, MAX_TAG_LENGTH).replaceAll("\\'", "'");
  if (!text.includes('%')) return text;
  try {
    // Drivers with %-style parameters leave the percent signs doubled.
    return decodeURIComponent(text.replaceAll('%%', '%'));
  } catch {
    return text;
  }
}

/** The span id changes from statement to statement, and an id of zeros means that there is no trace. */
function traceIdIn(traceparent: string): string | undefined {
  const from = traceparent.indexOf('-') + 1;
  const id = traceparent.slice(from, traceparent.indexOf('-', from));
  return from > 0 && id.length <= MAX_TAG_LENGTH && /[^0]/.test(id) ? id : undefined;
}

function traceOf(pairs: ReadonlyMap<string, string>): string | undefined {
  const id = traceIdIn(pairs.get('traceparent') ?? '');
  if (id) return id;
  return decoded(pairs.get(TRACE_KEYS.find((key) => pairs.get(key)) ?? ''));
}

/** A route that was tagged as a path would hold values, and name one request. */
export const withoutValues = (route: string) =>
  route.replace(/(?:(?<!\()\?|;)[\w%.[\]-]+=.*/s, '').replace(ID_SEGMENT, ':id');

function routeOf(pairs: ReadonlyMap<string, string>): string | undefined {
  const route = decoded(pairs.get('route') ?? pairs.get('http_route'));
  if (route) return withoutValues(route);
  const controller = decoded(pairs.get('namespaced_controller') ?? pairs.get('controller') ?? pairs.get('job'));
  const action = decoded(pairs.get('action'));
  return controller && action ? `${controller}#${action}` : controller;
}

function addSource(tags: Tags, location: string | undefined): void {
  const [, file, line] = SOURCE.exec(location ?? '') ?? [];
  if (!file || /\w@/.test(file)) return;
  tags.file = file;
  if (line) tags.line = Number(line);
}

function parse(comments: readonly string[]): Tags {
  const tags: Tags = {};
  const pairs = new Map<string, string>();
  for (const comment of comments) {
    const body = comment.slice(2, comment.startsWith('/*') ? -2 : undefined).trim();
    if (body.includes('pgsleuth:ignore')) tags.ignore = true;
    const association = HIBERNATE.exec(body)?.[1];
    if (association) tags.association = association.slice(0, MAX_TAG_LENGTH);
    addSource(tags, EF_CORE.exec(body)?.[1]?.slice(0, MAX_TAG_LENGTH));
    PAIR.lastIndex = 0;
    for (let pair = PAIR.exec(body); pair; pair = PAIR.exec(body)) {
      pairs.set((pair[1] ?? '').toLowerCase().replace(/[.-]/g, '_'), pair[2] ?? pair[3]?.trim() ?? '');
    }
  }
  if (pairs.size === 0) return tags;
  tags.trace = traceOf(pairs);
  tags.route = routeOf(pairs);
  tags.scope = decoded(pairs.get('pgsleuth_scope'));
  if (tags.file === undefined) addSource(tags, decoded(pairs.get(SOURCE_KEYS.find((key) => pairs.has(key)) ?? '')));
  const line = Number(pairs.get('line') ?? pairs.get('code_lineno'));
  if (tags.file !== undefined && line > 0) tags.line = line;
  return tags;
}

const TRACEPARENT = "traceparent='";
const known = new TextCache<Readonly<Tags>>();

/** A comment is mostly the same from one statement to the next but for its `traceparent`, so the rest is read once. */
export function readTags(comments: readonly string[]): Readonly<Tags> {
  const [comment] = comments;
  if (comment === undefined) return NO_TAGS;
  const from = comments.length === 1 ? comment.indexOf(TRACEPARENT) + TRACEPARENT.length : 0;
  const to = from < TRACEPARENT.length ? -1 : comment.indexOf("'", from);
  if (to < 0) return parse(comments);
  const rest = comment.slice(0, from) + comment.slice(to);
  let tags = known.get(rest);
  if (!tags) {
    const text = detached(rest);
    tags = parse([text]);
    known.set(text, tags);
  }
  return { ...tags, trace: traceIdIn(comment.slice(from, to)) ?? tags.trace };
}
