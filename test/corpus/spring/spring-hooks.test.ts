import { corpusWithHooks } from '../runner.js';
import { suite } from './suite.js';

// Jackson runs these loops after the handler has returned, so it is the handler that is named.
corpusWithHooks(suite, {
  lines: {
    'jackson-collection': 'AuthorController.java: return authors.findAll()',
    'jackson-proxy-ignore-properties': 'BookController.java: return books.findAll()',
    'jackson-cycle': 'UserController.java: return users.findTop12ByOrderById()',
    'concurrent-faulty-and-clean': 'AuthorController.java: return authors.findByIdBetween(',
  },
});
