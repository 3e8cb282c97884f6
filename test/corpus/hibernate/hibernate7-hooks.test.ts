import { corpusWithHooks } from '../runner.js';
import { hooked } from './hooks.js';
import { hibernate7 } from './suite.js';

corpusWithHooks(hibernate7, hooked);
