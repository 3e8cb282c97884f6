// The catalog queries that lead from each kind of object to whatever Postgres may run for it, in planning or in
// executing a SELECT. Each takes a list of OIDs, and gives rows of a kind and a value.

/** OIDs below this belong to Postgres itself. */
export const FIRST_USER_OID = 16_384;

/** Extensions whose functions only compute, unless they are declared volatile. */
const PURE_EXTENSIONS = `{bloom, btree_gin, btree_gist, citext, cube, earthdistance, fuzzystrmatch, hstore, intarray, isn,
  ltree, pg_trgm, pgcrypto, postgis, seg, unaccent, uuid-ossp, vector}`;

/** Postgres's own that are not volatile, yet use up a transaction id, or run a table, type or function that a value names. */
const INDIRECT =
  '_to_xml|^pg_input_|_validator$|^(domain|array|record|range|multirange)_in$|^txid_current$|^pg_current_xact_id$';

/**
 * Takes the JSON of a statement's names. A name stands for each of its overloads, but for an operator that only repeats
 * one of Postgres's own for a type that nothing turns into unasked: that one is found from its type.
 */
export const FROM_NAMES = `
  WITH named AS (
    SELECT DISTINCT kind, name, schema IS NULL AS bare, n.oid AS namespace
    FROM pg_catalog.json_to_recordset($1) AS given (kind text, schema name, name name)
    LEFT JOIN pg_catalog.pg_namespace n ON n.nspname = schema)
  SELECT step, c.oid FROM named JOIN pg_catalog.pg_class c ON relname = name, unnest('{relation, ownPolicies}'::text[]) step
  WHERE kind = 'relation' AND (relnamespace = namespace OR bare AND pg_catalog.pg_table_is_visible(c.oid))
  UNION SELECT 'function', p.oid FROM named JOIN pg_catalog.pg_proc p ON proname = name
  WHERE (kind = 'function' OR kind = 'field' AND pronargs > 0 AND pronargs - pronargdefaults <= 1)
    AND (pronamespace = namespace OR bare AND pg_catalog.pg_function_is_visible(p.oid))
  UNION SELECT 'type', t.oid FROM named JOIN pg_catalog.pg_type t ON typname = name
  WHERE (kind = 'type' OR kind IN ('function', 'field') AND typtype <> 'c')
    AND (typnamespace = namespace OR bare AND pg_catalog.pg_type_is_visible(t.oid))
  UNION SELECT 'operator', o.oid FROM named JOIN pg_catalog.pg_operator o ON oprname = name
  WHERE kind = 'operator' AND o.oid >= ${FIRST_USER_OID}::oid
    AND (oprnamespace = namespace OR bare AND pg_catalog.pg_operator_is_visible(o.oid))
    AND NOT (bare AND name = ANY ('{=, <>, <, <=, >, >=}') AND EXISTS (
      SELECT FROM pg_catalog.pg_type t
      WHERE t.oid IN (oprleft, oprright) AND t.oid >= ${FIRST_USER_OID}::oid AND typtype <> 'd' AND typcategory <> 'S'
        AND oprleft = oprright
        AND NOT EXISTS (SELECT FROM pg_catalog.pg_cast WHERE casttarget = t.oid AND castcontext = 'i')))
  -- Casts and orderings that were added to Postgres's own types may apply to any statement.
  UNION SELECT 'function', castfunc FROM pg_catalog.pg_cast
  WHERE oid >= ${FIRST_USER_OID}::oid AND castcontext <> 'e' AND greatest(castsource, casttarget) < ${FIRST_USER_OID}::oid
  UNION SELECT 'operatorClass', oid FROM pg_catalog.pg_opclass
  WHERE oid >= ${FIRST_USER_OID}::oid AND opcdefault AND opcintype < ${FIRST_USER_OID}::oid
    AND opcmethod IN (SELECT oid FROM pg_catalog.pg_am WHERE amname IN ('btree', 'hash'))`;

/** A `tree` is a stored expression or query. `foreign`, `secured`, `volatile` and `unknown` give a name, and lead no further. */
export const STEPS = {
  relation: `
    WITH c AS (SELECT * FROM pg_catalog.pg_class WHERE oid = ANY($1::oid[])),
      i AS (SELECT * FROM pg_catalog.pg_index WHERE indrelid = ANY($1::oid[])),
      p AS (SELECT * FROM pg_catalog.pg_partitioned_table
        WHERE partrelid IN (SELECT pg_catalog.pg_partition_ancestors(oid) FROM c))
    SELECT 'foreign', relname::text FROM c WHERE relkind = 'f'
    UNION SELECT 'secured', relname::text FROM c WHERE relrowsecurity
    UNION SELECT 'type', reltype::text FROM c
    UNION SELECT 'function', amhandler::oid::text FROM c JOIN pg_catalog.pg_am am ON am.oid = relam
    UNION SELECT 'relation', inhrelid::text FROM pg_catalog.pg_inherits WHERE inhparent = ANY($1::oid[])
    UNION SELECT 'tree', ev_action::text FROM c JOIN pg_catalog.pg_rewrite ON ev_class = c.oid
      WHERE relkind = 'v' AND ev_type = '1'
    UNION SELECT 'tree', unnest(ARRAY[indexprs::text, indpred::text]) FROM i
    UNION SELECT 'operatorClass', unnest(indclass::oid[])::text FROM i
    UNION SELECT 'tree', partexprs::text FROM p
    UNION SELECT 'operatorClass', unnest(partclass::oid[])::text FROM p
    UNION SELECT 'tree', conbin::text FROM pg_catalog.pg_constraint WHERE conrelid = ANY($1::oid[])
    UNION SELECT 'tree', stxexprs::text FROM pg_catalog.pg_statistic_ext WHERE stxrelid = ANY($1::oid[])
    -- Of the columns' defaults, only that of a virtual generated column is computed on reading.
    UNION SELECT 'tree', adbin::text FROM pg_catalog.pg_attrdef
      JOIN pg_catalog.pg_attribute ON attrelid = adrelid AND attnum = adnum
      WHERE adrelid = ANY($1::oid[]) AND attgenerated = 'v'`,
  // The policies of a table that the statement names apply unless the login is exempt. Behind a view its owner counts.
  ownPolicies: `
    SELECT 'policies', oid FROM pg_catalog.pg_class WHERE oid = ANY($1::oid[]) AND pg_catalog.row_security_active(oid)`,
  policies: `
    SELECT 'tree', polqual::text FROM pg_catalog.pg_policy JOIN pg_catalog.pg_class c ON c.oid = polrelid
    WHERE polrelid = ANY($1::oid[]) AND relrowsecurity AND polcmd IN ('r', '*')`,
  type: `
    WITH t AS (SELECT * FROM pg_catalog.pg_type WHERE oid = ANY($1::oid[])),
      own AS (SELECT * FROM t WHERE oid >= ${FIRST_USER_OID}::oid),
      r AS (SELECT * FROM pg_catalog.pg_range JOIN own ON own.oid IN (rngtypid, rngmultitypid))
    SELECT 'type', unnest(ARRAY[typelem, typbasetype, typarray])::text FROM own
    UNION SELECT 'type', atttypid::text FROM own JOIN pg_catalog.pg_attribute ON attrelid = typrelid WHERE attnum > 0
    UNION SELECT 'function', unnest(ARRAY[typinput, typoutput, typmodin, typsubscript]::oid[])::text FROM own
      WHERE typinput::oid >= ${FIRST_USER_OID}::oid
    UNION SELECT 'tree', conbin::text FROM own JOIN pg_catalog.pg_constraint ON contypid = own.oid
    UNION SELECT 'type', unnest(ARRAY[rngtypid, rngsubtype])::text FROM r
    UNION SELECT 'function', unnest(ARRAY[rngcanonical, rngsubdiff]::oid[])::text FROM r
    UNION SELECT 'operatorClass', rngsubopc::text FROM r
    UNION SELECT 'operatorClass', c.oid::text FROM own JOIN pg_catalog.pg_opclass c ON opcintype = own.oid
    UNION SELECT 'operator', o.oid::text FROM own JOIN pg_catalog.pg_operator o ON oprleft = own.oid
      WHERE oprname = ANY ('{=, <>, <, <=, >, >=}')
    UNION SELECT 'function', castfunc::text FROM pg_catalog.pg_cast
      WHERE oid >= ${FIRST_USER_OID}::oid AND (castsource IN (SELECT oid FROM own)
        OR casttarget = ANY($1::oid[]) AND castsource < ${FIRST_USER_OID}::oid)`,
  operatorClass: `
    WITH c AS (SELECT * FROM pg_catalog.pg_opclass WHERE oid = ANY($1::oid[]) AND oid >= ${FIRST_USER_OID}::oid)
    SELECT 'function', amproc::oid FROM c JOIN pg_catalog.pg_amproc ON amprocfamily = opcfamily
    UNION SELECT 'operator', amopopr FROM c JOIN pg_catalog.pg_amop ON amopfamily = opcfamily`,
  operator: `
    WITH o AS (SELECT * FROM pg_catalog.pg_operator WHERE oid = ANY($1::oid[]))
    SELECT 'function', unnest(ARRAY[oprcode, oprrest, oprjoin]::oid[]) FROM o
    UNION SELECT 'operator', unnest(ARRAY[oprcom, oprnegate]) FROM o
    UNION SELECT 'type', unnest(ARRAY[oprleft, oprright]) FROM o`,
  // Declared volatility proves nothing of a function that the user wrote. One that takes `internal` is no callable.
  function: `
    SELECT CASE WHEN is_volatile THEN 'volatile' ELSE 'unknown' END, proname::text
    FROM pg_catalog.pg_proc p,
      LATERAL (SELECT provolatile = 'v' AND NOT 'internal'::regtype::oid = ANY(proargtypes) AS is_volatile) v
    WHERE p.oid = ANY($1::oid[]) AND (is_volatile OR CASE
      WHEN p.oid < ${FIRST_USER_OID}::oid THEN proname ~ '${INDIRECT}'
      -- The constructors that Postgres makes for a range type.
      WHEN prosrc ~ '^(multi)?range_constructor[0-3]$' THEN prolang <> (SELECT oid FROM pg_catalog.pg_language WHERE lanname = 'internal')
      ELSE NOT EXISTS (
        SELECT FROM pg_catalog.pg_depend JOIN pg_catalog.pg_extension e ON e.oid = refobjid
        WHERE classid = p.tableoid AND objid = p.oid AND deptype = 'e' AND extname = ANY('${PURE_EXTENSIONS}')) END)
    UNION ALL SELECT 'type', unnest(prorettype || proargtypes::oid[])::text FROM pg_catalog.pg_proc
    WHERE oid = ANY($1::oid[]) AND oid >= ${FIRST_USER_OID}::oid`,
} as const;

export type Step = keyof typeof STEPS;
