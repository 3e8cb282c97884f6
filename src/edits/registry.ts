import { django } from './django/editor.js';
import { doctrine } from './doctrine/editor.js';
import type { Editor } from './editor.js';
import { eloquent } from './eloquent/editor.js';
import { hibernate } from './hibernate/editor.js';
import { jvmResolvers } from './hibernate/resolvers.js';
import { mikroorm } from './node/mikroorm.js';
import { prisma } from './node/prisma.js';
import { sequelize } from './node/sequelize.js';
import { typeorm } from './node/typeorm.js';
import { rails } from './rails/editor.js';
import { sqlalchemy } from './sqlalchemy/editor.js';

/** By the ORM's name, or by a hook's name for another library. */
export const EDITORS: ReadonlyMap<string, Editor> = new Map([
  // One line for each.
  ['django', django],
  ['hibernate', hibernate],
  ['jooq', jvmResolvers],
  ['mybatis', jvmResolvers],
  ['prisma', prisma],
  ['typeorm', typeorm],
  ['sequelize', sequelize],
  ['mikroorm', mikroorm],
  ['rails', rails],
  ['eloquent', eloquent],
  ['doctrine', doctrine],
  ['sqlalchemy', sqlalchemy],
]);
