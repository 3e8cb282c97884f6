// Installs, in the working folder, stand-ins for drivers that the hook cannot follow, and loads them.
const { mkdirSync, writeFileSync } = require('node:fs');
const { dirname, resolve } = require('node:path');

function load(name, main) {
  const path = resolve('node_modules', name, main);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(resolve('node_modules', name, 'package.json'), JSON.stringify({ version: '99.0.0', main }));
  writeFileSync(path, 'module.exports = class {};');
  require(path);
}

load('better-sqlite3', 'lib/database.js');
load('pg', 'lib/client.js');
load('pg-native', 'index.js');
load('postgres', 'src/index.js');
