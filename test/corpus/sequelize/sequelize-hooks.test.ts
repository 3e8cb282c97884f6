import { nPlusOne } from '../findings.js';
import { corpusWithHooks } from '../runner.js';
import { suite } from './suite.js';

corpusWithHooks(suite, {
  // No foreign key is declared, so nothing tells this reference from a finder.
  differs: { 'natural-key': [nPlusOne('to-one', 'languages', 9)] },
  wireOnly: ['fifty-requests-some-faulty', 'fifty-requests-cured', 'fifty-requests-for-single-rows', 'factories'],
  lines: {
    'to-one': 'loops.js: firstPosts(15), (post) => post.getAuthor()',
    'loop-of-5000': 'loops.js: topic.getPosts(), (post) => post.getAuthor()',
    interleaved: ['loops.js: post.getAuthor()).id', 'loops.js: post.getComments())', 'loops.js: post.countImages()'],
    'batches-of-one': 'loops.js: (ids) => User.findAll',
    'limit-per-parent': 'loops.js: post.getComments({ order',
    'many-to-many': 'loops.js: post.getLabels()',
    cycle: 'loops.js: (await post.getAuthor()).getPosts()',
    'natural-key': 'waste.js: post.getLanguage()',
    'back-to-the-parent': 'waste.js: comment.getPost()',
    'included-then-fetched': 'waste.js: post.getAuthor()',
    'key-only-include': 'models.js: Post.findAll(',
    'two-collections': 'models.js: Post.findAll(',
    'two-small-collections': 'waste.js: Post.findByPk(2,',
    'increment-each': 'waste.js: post.increment(',
    'promise-all': 'concurrent.js: .map((post) => post.getAuthor())',
    'fifty-requests-some-faulty': 'concurrent.js: (await post.getAuthor()).name',
  },
});
