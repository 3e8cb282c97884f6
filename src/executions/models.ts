// The mapping of a running ORM, as a hook reads it. Tables and columns have their names in the database.

export interface MappedAssociation {
  /** As the app writes it on an instance: `author`, `book_set`. */
  readonly name: string;
  /** As a query or a preload writes it, where that differs: Django's `book` for `book_set`. */
  readonly queryName?: string;
  /** `generic` refers to rows of several tables, as Django's GenericForeignKey and a polymorphic `belongs_to` do. */
  readonly kind: 'to-one' | 'to-many' | 'many-to-many' | 'generic';
  /** The `name` of the model that it leads to. A generic one has none. */
  readonly target?: string;
  /** This model's `columns` hold the same values as the target's `targetColumns`, or as a link table's. */
  readonly columns: readonly string[];
  readonly targetColumns: readonly string[];
  /** A link table, with its columns for this model and for the target. */
  readonly through?: {
    readonly table: string;
    readonly columns: readonly string[];
    readonly targetColumns: readonly string[];
  };
  /** The column, on either side, that says which table a generic key is for. */
  readonly typeColumn?: string;
  /** True if the mapping loads it with every instance. */
  readonly eager?: boolean;
  /** True for a Hibernate bag, of which one query can fetch only one. */
  readonly bag?: boolean;
  /** True if the mapping gives it a condition or an order of its own. */
  readonly scoped?: boolean;
}

export interface Model {
  /** The class, as the app's queries name it. */
  readonly name: string;
  /** Where the class is declared. */
  readonly file?: string;
  readonly line?: number;
  readonly schema?: string;
  readonly table: string;
  /** The `name` of the model that it inherits from. */
  readonly parent?: string;
  /** The order that its queries have unless they name one: attributes, with a leading `-` for descending. */
  readonly order?: readonly string[];
  /** The attribute of each column. */
  readonly fields: Readonly<Record<string, string>>;
  readonly associations: readonly MappedAssociation[];
}
