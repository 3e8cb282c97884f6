// Installs, in the working folder, stand-ins for drivers that the hook cannot follow, and uses them.
const { mkdirSync, writeFileSync } = require('node:fs');
const { dirname, resolve } = require('node:path');

function load(file, code) {
  const path = resolve('node_modules', file);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, code);
  return require(path);
}

load('better-sqlite3/lib/database.js', '');
new (load('pg/lib/client.js', 'module.exports = class { getStartupConf() {} }'))();
new (load('pg/lib/native/client.js', 'module.exports = class { constructor() { this.native = {} } }'))();
Object.assign(() => {}, { unsafe: () => ({}), largeObject() {}, options: {} });
