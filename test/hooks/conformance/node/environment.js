import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';

const print = (word, text) => console.log(String(text).replace(/^(?=.)/gm, `${word} `));
const own = () =>
  Object.entries(process.env)
    .map((pair) => `${pair.join('=')}\n`)
    .join('');

print('own', own());
print('inherited', (await promisify(execFile)('/usr/bin/env')).stdout);
print('emptied', spawnSync('/usr/bin/env', { env: { KEPT: '1' } }).stdout);
print('changed', execFileSync('/usr/bin/env', [], { env: { ...process.env, STAGE_HOST: 'elsewhere' } }));
print('later', own());
