export const SHOP = `
  CREATE TABLE countries (id int PRIMARY KEY, code text UNIQUE, name text);
  CREATE TABLE customers (id int PRIMARY KEY, name text, email text, country_code text REFERENCES countries (code));
  CREATE TABLE profiles (id int PRIMARY KEY, customer_id int UNIQUE REFERENCES customers, bio text);
  CREATE TABLE orders (id int PRIMARY KEY, customer_id int REFERENCES customers, email text, total int);
  CREATE TABLE items (id int PRIMARY KEY, order_id int REFERENCES orders, label text);
  CREATE TABLE notes (id int PRIMARY KEY, order_id int REFERENCES orders, body text);
  CREATE TABLE accounts (id int PRIMARY KEY, sync_id text UNIQUE, name text);
  CREATE TABLE contacts (id int PRIMARY KEY, account_sync_id text);
  CREATE TABLE parcels (id int PRIMARY KEY, contents int[], sent date);
  CREATE TABLE holidays (id int PRIMARY KEY, day date);
  INSERT INTO parcels SELECT n, ARRAY[n, n + 1], date '2024-03-01' + n FROM generate_series(1, 8) n;
  CREATE INDEX ON items (order_id);
  INSERT INTO countries SELECT n, 'C' || n, 'Country ' || n FROM generate_series(1, 4) n;
  INSERT INTO customers SELECT n, 'Customer ' || n, 'shared' || n % 3, 'C' || 1 + n % 4 FROM generate_series(1, 6) n;
  INSERT INTO profiles SELECT 100 + n, n, 'Bio' FROM generate_series(1, 6) n;
  INSERT INTO orders SELECT n, 1 + n % 6, 'shared' || n % 3, n FROM generate_series(1, 24) n;
  INSERT INTO items SELECT n, 1 + n % 4, 'Item ' || n FROM generate_series(1, 32) n;
  INSERT INTO notes SELECT n, 1 + n % 4, 'Note ' || n FROM generate_series(1, 32) n;
  INSERT INTO accounts SELECT n, 'S-' || n, 'Account' FROM generate_series(1, 5) n;
  INSERT INTO contacts SELECT n, 'S-' || n FROM generate_series(1, 5) n;
  ALTER TABLE items ADD tenant_id int DEFAULT 1;
  ALTER TABLE notes ADD tenant_id int DEFAULT 1;`;

/** Runs `child` once for each row of `parent`, with that row's `column`. */
export const eachRow = (parent, column, child) => async (sql) => {
  for (const row of await sql(parent)) await sql(child, row[column]);
};

export const once = (text) => (sql) => sql(text);
