import { beforeAll } from 'vitest';
import { testCallPaths } from './call-paths.js';
import { install, python } from './support.js';

beforeAll(install);

testCallPaths(python);
