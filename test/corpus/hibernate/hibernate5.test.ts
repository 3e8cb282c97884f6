import { corpus } from '../runner.js';
import { hibernate5 } from './suite.js';

corpus(hibernate5);
