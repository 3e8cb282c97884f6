import { corpus } from '../runner.js';
import { suites } from './suite.js';

for (const suite of suites) corpus(suite);
