const express = require('express');
const { Pool } = require('pg');

const pool = new Pool({ connectionString: process.env.APP_DATABASE });
express()
  .get('/books/:id', (_, response) => pool.query('SELECT 1 AS "is-served"').then(() => response.end()))
  .listen(process.env.PORT, '127.0.0.1');
