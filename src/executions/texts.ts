import { type Slot, scan } from '../sql/scanner.js';
import { makeShape, type Shape, unparsedShape } from '../sql/shape.js';
import { NO_TAGS, readTags, type Tags } from '../sql/tags.js';
import { detached, TextCache } from '../sql/text-cache.js';
import type { Statement } from '../statements/statement.js';

/** One statement of a text. */
export interface Part {
  readonly shape: Shape;
  readonly slots: readonly Slot[];
  readonly tags: Readonly<Tags>;
  /** True if slot n is bound parameter n throughout, so that a statement's arguments serve as they are. */
  readonly direct: boolean;
}

/** Pieces of a longer text are copied, so that they do not keep it alive. */
export const LONG_TEXT = 2_000;

export const partOf = (shape: Shape, slots: readonly Slot[], tags: Readonly<Tags>): Part => ({
  shape,
  slots,
  tags,
  direct: slots.every((slot, at) => slot === at),
});
export const TOO_LONG = partOf(unparsedShape('(too long to analyse)'), [], NO_TAGS);
export const UNSPLIT = partOf(unparsedShape('(could not be split into statements)'), [], NO_TAGS);

/** `binds` is true if the shape's first execution had parameters. */
type OnShape = (shape: Shape, comments: readonly string[], application: string, binds: boolean) => void;

/** Reads SQL texts for all connections, parsing each template once. */
export class Texts {
  /** How often each shape ran with values that were not read. */
  readonly unread = new WeakMap<Shape, number>();
  private readonly shapes = new TextCache<Shape>();
  private readonly texts = new TextCache<readonly Part[]>();
  private readonly onShape: OnShape;

  constructor(onShape: OnShape) {
    this.onShape = onShape;
  }

  shape(template: string, comments: readonly string[] = [], application = '', binds = true): Shape {
    let shape = this.shapes.get(template);
    if (!shape) {
      const text = detached(template);
      shape = makeShape(text);
      this.shapes.set(text, shape);
      this.onShape(shape, comments, application, binds);
    }
    return shape;
  }

  parts(sql: string, { session, args }: Statement): readonly Part[] {
    const known = this.texts.get(sql);
    if (known) return known;
    const parts = scan(sql, session.standardStrings).map(({ template, slots, comments }) =>
      partOf(
        this.shape(template, comments, session.application, args.length > 0),
        slots,
        readTags(sql.length > LONG_TEXT ? comments.map(detached) : comments),
      ),
    );
    // A text with inlined values or a trace id is unlikely to come again, and would only push others out.
    if (parts.every(({ slots, tags }) => !tags.trace && (slots.length === 0 || args.length > 0))) {
      this.texts.set(sql, parts);
    }
    return parts;
  }
}
