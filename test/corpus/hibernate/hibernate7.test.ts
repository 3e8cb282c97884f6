import { corpus } from '../runner.js';
import { hibernate7 } from './suite.js';

corpus(hibernate7);
