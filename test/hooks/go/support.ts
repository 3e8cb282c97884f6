import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { goLoaders } from '../../../src/cli/go-loader.js';
import { tool } from '../../corpus/install.js';
import { builtHooks } from '../support.js';

/** Runs the go command with the hook, outside any run of pgsleuth. Go caches and locks its own builds. */
export async function goWithHook(cwd: string, args: string[]) {
  const scratch = mkdtempSync(join(tmpdir(), 'pgsleuth-go-'));
  try {
    const [{ part }] = goLoaders({ hooks: builtHooks, scratch, env: {} });
    return await tool(cwd, 'go', args, { GOFLAGS: `-buildvcs=false ${part}` });
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

export const shop = join(import.meta.dirname, 'shop');
export const shopSchema = readFileSync(join(shop, 'schema.sql'), 'utf8');

/** Gin's MessagePack takes longer to compile than all the rest of it. */
export const QUICK = ['-tags=nomsgpack'];
