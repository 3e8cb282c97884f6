import { describe, expect, test } from 'vitest';
import { query } from '../support/simulation.js';
import { AUTHORS, after, before, cureOf } from './marked.js';

const lookups = (sql, rows) => [1000, 1001, 1002].map((id) => query(sql, [id], rows(id)));
const reviewsBy = (rest, columns = '*') =>
  lookups(`select ${columns} from reviews where reviews.book_id = $1 and reviews.book_id is not null ${rest}`, (id) =>
    [0, 1].map((at) => ({ id: id * 100 + at, book_id: id })),
  );
const REVIEWS = reviewsBy('order by id');
const COUNTS = lookups('select count(*) as aggregate from reviews where book_id = $1', () => [{ aggregate: 2 }]);

const models = ({ reviews = "->orderBy('id')", book = '' }) => `<?php
use Illuminate\\Database\\Eloquent\\Model;
class Author extends Model {}
class Review extends Model {}
class Book extends Model {
    public function author() { return $this->belongsTo(Author::class); }
    public function reviews() { return $this->hasMany(Review::class)${reviews}; }
    public function scopeShelved($query) { return $query->where('shelf', 7); }
    public function byline() { return "by {$this->author->name}"; }
    ${book}
}`;

/** `body` is that of a controller's action. */
async function cure(body, { files = {}, lookups = AUTHORS, methods = '', ...declared } = {}) {
  const marked = {
    'app/models.php': models(declared),
    'app/BookController.php': `<?php\nclass BookController {\n  public function index($request) {\n    ${body}\n  }\n${methods}\n}\n`,
    ...files,
  };
  return { ...(await cureOf('eloquent', marked, { lookups })), before: before(marked), after: after(marked) };
}

const NAMES = 'return $books->map(fn ($book) => $book->author->name); // LOOP';
const BODIES = "return $books->map(fn ($book) => $book->reviews->pluck('id')); // LOOP";
const FETCH = "$books = Book::«with('author')->»get(); // PARENT";
const FETCH_REVIEWS = "$books = Book::«with('reviews')->»get(); // PARENT";
const view = (name, text) => ({ [`resources/views/${name}.blade.php`]: text });
const LIST = '@foreach ($books as $book)\n{{ $book->author->name }} {{-- LOOP --}}\n@endforeach\n';
const resource = (more) => ({
  'app/BookResource.php': `<?php
use Illuminate\\Http\\Resources\\Json\\JsonResource;
class BookResource extends JsonResource {
  public function toArray($request) {
    return ['by' => $this->author->name, ${more}]; // LOOP
  }
}`,
});

test.each([
  ['all()', `$books = Book::«with('author')->get»‹all›(); // PARENT\n${NAMES}`],
  ['a scope', `$books = Book::shelved()->«with('author')->»get(); // PARENT\n${NAMES}`],
  ['a page', `$books = Book::latest()->«with('author')->»paginate(10); // PARENT\n${NAMES}`],
  ['a chain over lines', `$books = Book::query()\n      ->«with('author')\n      ->»get(); // PARENT\n${NAMES}`],
  ['a with of strings', `$books = Book::with('reviews'«, 'author'»)->get(); // PARENT\n${NAMES}`],
  [
    'a with of an array',
    `$books = Book::with([\n  'reviews' => fn ($q) => $q->latest()«,\n  'author'»,\n])->get(); // PARENT\n${NAMES}`,
  ],
  [
    'a with that takes a closure',
    `$books = Book::with('reviews', fn ($q) => $q)->«with('author')->»get(); // PARENT\n${NAMES}`,
  ],
  [
    'a builder in a variable',
    `$query = Book::query();\nif ($request) $query->where('shelf', 1);\n$total = $query->count();\n$books = $query->«with('author')->»get(); // PARENT\n${NAMES}`,
  ],
  [
    'a variable that is reused',
    `$books = Book::query();\n$books = $books->«with('author')->»get(); // PARENT\n${NAMES}`,
  ],
  ['a key in a string', `${FETCH}\nreturn $books->pluck('author.name'); // LOOP`],
  [
    'chunk()',
    `Book::«with('author')->»chunk(50, function ($books) { // PARENT\n  foreach ($books as $book) echo $book->author->name; // LOOP\n});`,
  ],
  [
    'lazy()',
    `$books = Book::«with('author')->»lazy();\nforeach ($books as $book) { // PARENT\n  echo $book->author->name; // LOOP\n}`,
  ],
  [
    'a helper',
    `${FETCH}\nreturn $books->map(fn ($book) => $this->row($book));`,
    { methods: 'private function row($it) {\nreturn [$it->author->name]; // LOOP\n}' },
  ],
  [
    'a hidden relation',
    `${FETCH}\nforeach ($books as $book) echo $book->author->name; // LOOP\nreturn $books;`,
    { book: "protected $hidden = ['author'];" },
  ],
  [
    'a view',
    `${FETCH}\nreturn view('books.index', compact('books'));`,
    { files: view('books/index', `<style>@media (a: 1px) {}</style>{{ $books->links() }}\n${LIST}`) },
  ],
  [
    'a partial and a component',
    `${FETCH}\nreturn view('index')->with('books', $books);`,
    {
      files: {
        ...view('index', "@forelse ($books as $one) @include('row', ['it' => $one]) @empty none @endforelse"),
        ...view('row', '<x-card class="a" :the-book="$it" />'),
        ...view(
          'components/card',
          '<a href="{{ route(\'b\', $theBook) }}">\n{{ $theBook->author->name }} {{-- LOOP --}}',
        ),
      },
    },
  ],
  [
    'an API resource',
    `${FETCH}\nreturn BookResource::collection($books);`,
    { files: resource("'r' => $this->whenLoaded('reviews')") },
  ],
  ['a collection in the order of its key', `${FETCH_REVIEWS}\n${BODIES}`, { lookups: REVIEWS }],
  [
    'an order with ties that nothing reads',
    `${FETCH_REVIEWS}\nreturn $books->map(fn ($book) => $book->reviews->count()); // LOOP`,
    { lookups: reviewsBy('order by day'), reviews: "->orderBy('day')" },
  ],
  [
    'a function that others call too',
    `$books = $this->fetch()«->load('author')»; // PARENT2\n${NAMES}`,
    {
      methods:
        'public function all() { return $this->fetch(); }\nprivate function fetch() {\nreturn Book::all(); // PARENT1\n}',
    },
  ],
  [
    'a count',
    "$books = Book::«withCount('reviews')->»get(); // PARENT\nreturn $books->map(fn ($book) => $book->‹reviews()->count()›«reviews_count»); // LOOP",
    { lookups: COUNTS },
  ],
])('the hint is safe for %s', async (_, body, options) => {
  const { files, after, safety, summary } = await cure(body, options);
  expect([safety, files], summary).toEqual(['safe', after]);
});

const SOME = 'foreach ($books as $book) if ($book->shelf) echo $book->author->name; // LOOP';

test.each([
  ['the models are returned', `${FETCH}\n${SOME}\nreturn $books;`, 'written out whole at app/BookController.php:6'],
  [
    'they are in an array',
    `${FETCH}\n${SOME}\n$out['all'] = $books->values();\nreturn response()->json($out);`,
    'written out whole',
  ],
  [
    'a callback gives them back',
    `${FETCH}\n${SOME}\nreturn $books->map(fn ($it) => ['book' => $it]);`,
    'written out whole',
  ],
  ['one is turned into an array', `${FETCH}\n${SOME}\n$first = $books[0]->toArray();`, 'written out whole'],
  ['they are in a global', `global $books;\n${FETCH}\n${SOME}`, 'passed on'],
  [
    "a component's tag cannot be read",
    `${FETCH}\nreturn view('index', compact('books'));`,
    'passed on',
    { files: view('index', `<x-map @class(['wide']) :points="$books" />\n${LIST}`) },
  ],
  ['they are cached', `${FETCH}\n${SOME}\nCache::put('books', $books);`, 'passed on'],
  ['they are kept in a property', `${FETCH}\n${SOME}\n$this->books = $books;`, 'passed on'],
  [
    'an accessor asks what is loaded',
    `${FETCH}\n${SOME}\necho $books[0]->full_name;`,
    'asks what is loaded',
    { book: "function getFullNameAttribute() { return $this->relationLoaded('author'); }" },
  ],
  [
    'a view prints them',
    `${FETCH}\nreturn view('index', ['books' => $books]);`,
    'index.blade.php:1',
    { files: view('index', `@json($books)\n${LIST}`) },
  ],
  [
    'a layout prints them',
    `${FETCH}\nreturn view('index', ['books' => $books]);`,
    'page.blade.php:2',
    {
      files: {
        ...view('index', `@extends('page')\n${LIST}`),
        ...view('page', '<body>\n<div data-all="{{ $books }}">'),
      },
    },
  ],
  [
    'a resource asks what is loaded',
    `${FETCH}\nreturn BookResource::collection($books);`,
    'asks what is loaded',
    { files: resource("'a' => $this->whenLoaded('author')") },
  ],
  [
    'a resource shows its model',
    `${FETCH}\nreturn BookResource::collection($books);`,
    'written out whole',
    { files: resource('...parent::toArray($request)') },
  ],
  [
    'a shared instance is changed',
    `${FETCH}\nforeach ($books as $book) $book->author->seen += 1; // LOOP`,
    'share one instance',
  ],
  [
    'the key is changed',
    `${FETCH}\nforeach ($books as $book) {\n$book->author_id ??= 1;\necho $book->author->name; // LOOP\n}`,
    'changes these models',
  ],
  [
    'a branch writes the table',
    `${FETCH}\nif ($request) Author::where('id', 1)->update([]);\n${NAMES}`,
    'writes to authors',
  ],
  [
    'the builder runs again',
    `$query = Book::query();\n$books = $query->«with('author')->»get(); // PARENT\n${SOME}\nreturn $query->first();`,
    '$query is also used',
  ],
  [
    'a variable says what is loaded',
    `$books = Book::with($request)->«with('author')->»get(); // PARENT\n${NAMES}`,
    'Variables say',
  ],
  [
    'a branch leaves the key out',
    `$query = Book::query();\nif ($request) $query->select('id');\n$books = $query->«with('author')->»get(); // PARENT\n${NAMES}`,
    'include author_id',
  ],
  ['it is a cursor', `$books = Book::«with('author')->lazy»‹cursor›(); // PARENT\n${NAMES}`, 'cursor() ignores with()'],
  [
    'rows may tie',
    `${FETCH_REVIEWS}\n${BODIES}`,
    'rows that tie',
    { lookups: reviewsBy('order by day'), reviews: '->latest()' },
  ],
  [
    'the relation calls a macro',
    `${FETCH_REVIEWS}\n${BODIES}`,
    'calls popular()',
    { lookups: REVIEWS, reviews: '->popular()' },
  ],
  [
    'the count would show',
    "$books = Book::«withCount('reviews')->»get(); // PARENT\nforeach ($books as $book) echo $book->‹reviews()->count()›«reviews_count»; // LOOP\nreturn $books;",
    'hold reviews_count',
    { lookups: COUNTS },
  ],
  [
    'a count bypasses the eager load',
    "$books = Book::with('reviews')->get(); // PARENT\nreturn $books->map(fn ($book) => $book->reviews‹()›->count()); // LOOP",
    'reviews is loaded eagerly already, and ->reviews()->count() bypasses that',
    { lookups: COUNTS },
  ],
])('the edit is for review if %s', async (_, body, words, options) => {
  const { files, after, safety, summary } = await cure(body, options);
  expect([safety, summary, files]).toEqual(['review', expect.stringContaining(words), after]);
});

describe('there is no edit', () => {
  const PLAIN = '$books = Book::get(); // PARENT';

  test.each([
    ['a limit', '->limit(3)', reviewsBy('limit 3'), 'has a limit'],
    ['a condition on its instance', "->where('shelf', $this->shelf)", REVIEWS, 'depends on its model instance'],
    ['an OR', "->orWhere('pinned', true)", REVIEWS, 'has an OR'],
    ['a select without the key', "->select('id')", reviewsBy('', 'id'), 'does not select book_id'],
  ])('for a relation with %s', async (_, reviews, lookups, words) => {
    const { edits, summary, options } = await cure(`${PLAIN}\n${BODIES}`, { reviews, lookups });
    expect([edits, summary, JSON.stringify(options)]).toEqual([
      [],
      expect.stringContaining(words),
      expect.not.stringContaining('with('),
    ]);
  });

  test.each([
    [
      'a query on the relation',
      `${PLAIN}\nforeach ($books as $book) $book->reviews()->first(); // LOOP`,
      'sends its own query',
      { lookups: REVIEWS },
    ],
    ['load() on each model', `${PLAIN}\nforeach ($books as $book) $book->load('author'); // LOOP`, 'before the loop'],
    ["the app's own lookup", `${PLAIN}\nforeach ($books as $book) Author::find($book->author_id); // LOOP`, ''],
    ['a query of any model', `$books = $this->model->get(); // PARENT\n${NAMES}`, ''],
    [
      'a query of either of two',
      `$query = $request ? Book::query() : Author::query();\n$books = $query->get(); // PARENT\n${NAMES}`,
      '',
    ],
    [
      'a query in a template',
      "return view('index');",
      '',
      { files: view('index', `@php($books = Book::all()) {{-- PARENT --}}\n${LIST}`) },
    ],
    [
      'a query in a view of plain PHP',
      "return view('index');",
      '',
      { files: { 'resources/views/index.php': `<?php\n$books = Book::all(); // PARENT\n${NAMES}` } },
    ],
    [
      'a count in a template',
      `${PLAIN}\nreturn view('index', compact('books'));`,
      "withCount('reviews')",
      {
        lookups: COUNTS,
        files: view('index', '@foreach ($books as $book)\n{{ $book->reviews()->count() }} {{-- LOOP --}}\n@endforeach'),
      },
    ],
    [
      'a count in a method that other models reach too',
      `${PLAIN}\nreturn $books->map(fn ($book) => $this->row($book));`,
      "withCount('reviews')",
      { lookups: COUNTS, methods: 'function row($book) {\nreturn $book->reviews()->count(); // LOOP\n}' },
    ],
    [
      'a count of models from two queries',
      `${PLAIN}\nif ($request) $books = $request->books;\nforeach ($books as $book) echo $book->reviews()->count(); // LOOP`,
      "withCount('reviews')",
      { lookups: COUNTS },
    ],
    [
      'an eager load that a branch narrows',
      `$query = Book::query();\nif ($request) $query->with('author:id');\n$books = $query->get(); // PARENT\n${NAMES}`,
      '',
    ],
  ])('for %s', async (_, body, words, options) => {
    const { edits, summary } = await cure(body, options);
    expect([edits, summary]).toEqual([[], expect.stringContaining(words)]);
  });
});
