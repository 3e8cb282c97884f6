import { expect, test } from 'vitest';
import { readTags } from '../../src/sql/tags.js';

const trace = '5bd66ef5095369c7b0d1f8f4bd33716a';

test.each([
  [`/*route='%2Forders',traceparent='00-${trace}-c532cb4098ac3dd2-01'*/`, { route: '/orders', trace }],
  [`/*traceparent='00-${'0'.repeat(32)}-0000000000000000-00'*/`, {}],
  ["/*controller='index',route='polls/%%3Cint%%3Aid%%3E/'*/", { route: 'polls/<int:id>/' }],
  ["/*route='%2Fusers%2F42%2Fposts%3Femail%3Da'*/", { route: '/users/:id/posts' }],
  ["/*route='100%',request_id='r-1'*/", { route: '100%', trace: 'r-1' }],
  [
    '/*application:Shop,controller:orders,action:index,line:/app/models/order.rb:12*/',
    { route: 'orders#index', file: '/app/models/order.rb', line: 12 },
  ],
  ["/*source_location='app%2Fa.rb%3A3%3Ain+%60b%27'*/", { file: 'app/a.rb', line: 3 }],
  ["/*file='shop/views.py',line='7'*/", { file: 'shop/views.py', line: 7 }],
  ['/* load one-to-many shop.Order.items */', { association: 'shop.Order.items' }],
  ['-- File: C:\\shop\\Orders.cs:42', { file: 'C:\\shop\\Orders.cs', line: 42 }],
  ['/* pgsleuth:ignore known and cheap */', { ignore: true }],
  ["/*pgsleuth_scope='abc'*/", { scope: 'abc' }],
  ["/* select u from User u where u.email = 'a@example.com' */", {}],
  ["/*user_email='a@example.com'*/", {}],
])('%s', (comment, tags) => expect(readTags([comment])).toEqual(tags));

test('several comments add up', () => {
  expect(readTags(['/* load shop.Order */', "/*route='/a'*/"])).toEqual({ association: 'shop.Order', route: '/a' });
});
