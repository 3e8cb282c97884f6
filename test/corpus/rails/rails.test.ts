import { corpus } from '../runner.js';
import { suite } from './suite.js';

corpus(suite);
