import { corpusWithHooks } from '../runner.js';
import { hooked } from './hooks.js';
import { hibernate5 } from './suite.js';

corpusWithHooks(hibernate5, hooked);
