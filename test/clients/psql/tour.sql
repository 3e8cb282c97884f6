\d books
SELECT 1 \; SELECT count(*) FROM books \; \; UPDATE notes SET body = 'none';
\;;
SELECT 1 / 0;
SELEC 'mistyped';

COPY notes FROM STDIN;
1	one
2	\N
\.
COPY notes FROM STDIN;
not a number	three
\.
COPY notes TO STDOUT;

BEGIN;
DECLARE titles CURSOR FOR SELECT title FROM books ORDER BY id;
FETCH 3 FROM titles;
CLOSE titles;
SAVEPOINT here;
INSERT INTO notes VALUES (1, 'again');
ROLLBACK TO here;
COMMIT AND CHAIN;
ROLLBACK;

PREPARE title (int) AS SELECT upper(title) FROM books WHERE id = $1;
EXECUTE title (2);
DEALLOCATE title;
DO $$ BEGIN RAISE NOTICE 'a notice'; END $$;
DISCARD ALL;

-- Large objects travel as function calls.
SELECT lo_from_bytea(4000, 'a large object');
\lo_export 4000 /dev/null

\encoding LATIN1
SELECT name FROM publishers ORDER BY name LIMIT 1;
