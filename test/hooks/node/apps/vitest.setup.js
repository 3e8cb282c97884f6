import { select } from './shop.ts';

await select('setup-file');
