import { corpus } from '../runner.js';
import { buildHibernate } from './build.js';
import { cases } from './cases.js';

corpus({ name: 'Hibernate 7', orm: 'hibernate', prepare: () => buildHibernate(7), cases });
