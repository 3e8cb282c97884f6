export * from '../statements/context.js';
