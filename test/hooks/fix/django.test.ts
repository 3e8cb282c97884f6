import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { Project } from '../../../src/edits/project.js';
import { loadGrammars } from '../../../src/edits/syntax.js';
import { edited } from '../../edits/support.js';
import { check } from '../support.js';
import { djangoProject, install, python } from './support.js';

beforeAll(install);

// In these sources, an edit is to add what stands in «», and to remove what stands in ‹›.
const before = (files) => mapped(files, (text) => text.replace(/«[^»]*»|[‹›]/g, ''));
const after = (files) => mapped(files, (text) => text.replace(/‹[^›]*›|[«»]/g, ''));
const mapped = (files, change) => Object.fromEntries(Object.entries(files).map(([path, text]) => [path, change(text)]));
const viewsOf = (files) => [...files['shop/views.py'].matchAll(/^def ([a-z]\w*)\(/gm)].map(([, name]) => name);

const SELECTORS = `from .models import Author, Book


def _newest():
    return Book.objects.order_by("-id")


def _joined():
    return Book.objects.select_related().order_by("id")


def _extremes():
    return Book.objects.filter(price__lt=30)«.prefetch_related("author")».union(Book.objects.filter(price__gt=70)).order_by("id")


def _titles():
    return Book.objects.‹defer("price").›order_by("id")


def _page(rows):
    return list(rows.filter(pk__gt=0)[:6])
`;

const SAFE = {
  'shop/selectors.py': SELECTORS,
  'shop/templates/books.html': '{% for book in books %}{{ book.author.name }}{% endfor %}',
  'shop/templates/tested.html': '{% for book in books %}{% if book.tags.all %}tagged{% endif %}{% endfor %}',
  'shop/templates/tagged.html':
    '{% load shelf %}{% cheap_books as books %}{% for book in books %}{{ book.publisher.name }}{% endfor %}',
  'shop/templatetags/shelf.py': `from django import template

from ..models import Book

register = template.Library()


@register.simple_tag
def cheap_books():
    return Book.objects.cheap().order_by("id")«.select_related("publisher")»
`,
  'shop/admin.py': `from django.contrib import admin

from .models import Author, Book


@admin.register(Book)
class BookAdmin(admin.ModelAdmin):
    list_display = ["title", "writer"]«
    list_select_related = ["author"]»

    def writer(self, book):
        return book.author.name


@admin.register(Author)
class AuthorAdmin(admin.ModelAdmin):
    list_display = ["name", "total"]

    def total(self, author):
        return sum(book.price for book in author.books.all())«

    def get_queryset(self, request):
        return super().get_queryset(request).prefetch_related("books")»
`,
  'shop/classes.py': `from django.views.generic import ListView
from rest_framework import generics, serializers

from .models import Book


class Shelf(ListView):
    model = Book
    template_name = "books.html"
    context_object_name = "books"«

    def get_queryset(self):
        return super().get_queryset().prefetch_related("author")»


class BookSerializer(serializers.Serializer):
    publisher = serializers.CharField(source="publisher.name")


class Books(generics.ListAPIView):
    authentication_classes = ()
    serializer_class = BookSerializer
    queryset = Book.objects.order_by('id')«.select_related("publisher")»
`,
  'shop/views.py': `from django.contrib import admin
from django.contrib.admin.templatetags.admin_list import results
from django.db.models import Prefetch
from django.forms import ModelChoiceField
from django.template.loader import render_to_string
from django.test import RequestFactory

from .models import Author, Book, Note
from .selectors import _extremes, _joined, _newest, _page, _titles


def sliced():
    rows = {"é": Author.objects.all(), "books": Book.objects.order_by("id")«.select_related("author")»[:5]}
    return [book.author.name for book in rows["books"]]


def ties():
    return [book.author.name for book in Book.objects.order_by("price")«.prefetch_related("author")»]


def laid_out():
    books = (
        Book.objects.filter(price__gt=0)
        .order_by("id")«
        .select_related("author__country")»
    )
    return [book.author.country.name for book in books]


def extended():
    books = Book.objects.select_related("author"«, "publisher"»).order_by("id")
    return [(book.author.name, book.publisher.name) for book in books]


def shared():
    return [book.author.name for book in _newest()«.select_related("author")»]


def sibling():
    return [book.title for book in _newest().only("title")]


def bare():
    return [(book.author.name, book.publisher.name) for book in _joined()«.prefetch_related("publisher")»]


def bare_sibling():
    return [book.author.name for book in _joined()]


def combined():
    return [book.author.name for book in _extremes()]


def deferred():
    return [book.price for book in _titles()]


def only():
    return [book.price for book in Book.objects.only("title"«, "price"»).order_by("id")]


def paged():
    books = Book.objects.order_by("id")«.select_related("publisher")»
    return [book.publisher.name for book in _page(books)]


def paged_sibling():
    return [author.name for author in _page(Author.objects.order_by("id"))]


def streamed():
    authors = Author.objects.order_by("id")«.prefetch_related("books")».iterator(«chunk_size=2000»)
    return [sum(book.price for book in author.books.all()) for author in authors]


def sorted_tags():
    return [sorted(tag.name for tag in book.tags.all()) for book in Book.objects.all()«.prefetch_related("tags")»]


def sorted_later():
    return [_names(book) for book in Book.objects.all()«.prefetch_related("tags")»]


def _names(book):
    names = [tag.name for tag in book.tags.all()]
    return sorted(names)


def tested_tags():
    return render_to_string("tested.html", {"books": Book.objects.all()«.prefetch_related("tags")»})


def in_a_prefetch():
    books = Book.objects.order_by("id")«.select_related("publisher")»
    authors = Author.objects.prefetch_related(Prefetch("books", books, to_attr="works")).order_by("id")
    return [book.publisher.name for author in authors for book in author.works]


def generic():
    notes = Note.objects.prefetch_related("subject"«, "subject__author"»).order_by("id")
    return [note.subject.author.name for note in notes]


def choices():
    field = ModelChoiceField(Book.objects.all()«.prefetch_related("author")»)
    field.label_from_instance = lambda book: book.author.name
    return [label for _, label in field.choices]


def template():
    return render_to_string("books.html", {"books": Book.objects.order_by("id")«.select_related("author")»})


def tag():
    return render_to_string("tagged.html")


def _admin_list(model):
    request = RequestFactory().get("/")
    request.user = type("Owner", (), {"has_perm": lambda *_: True})()
    changes = admin.site._registry[model].get_changelist_instance(request)
    changes.formset, changes.list_display_links, changes.list_display = None, None, changes.list_display[1:]
    return list(results(changes))


def admin_books():
    return _admin_list(Book)


def admin_authors():
    return _admin_list(Author)
`,
};

test('safe edits go where each queryset is built, and a rerun confirms them all', async () => {
  const project = await djangoProject(before(SAFE));
  const paths = [...viewsOf(SAFE), 'class/Shelf', 'class/Books'];
  const answers = await project.answers(paths);
  expect(answers).not.toContain('Server Error');
  const { stdout, stderr } = await project.fix(paths);
  for (const [path, text] of Object.entries(after(SAFE))) expect.soft(project.read(path), stdout).toBe(text);
  expect(stderr).not.toContain('Not confirmed');
  expect(stdout).toContain(', 0 left.');
  expect(await project.answers(paths)).toBe(answers);
});

const UNSAFE = {
  'shop/templates/firsts.html': '{% for author in authors %}{{ author.books.first.title }}{% endfor %}',
  'shop/views.py': `from django.db.models import Count, Sum
from django.template.loader import render_to_string

from .models import Author, Book, Note


def summed():
    authors = Author.objects.annotate(written=Count("books")).order_by("id")
    return [(author.written, author.books.aggregate(total=Sum("price"))["total"]) for author in authors]


def counted():
    return [author.books.filter(price__gt=40).count() for author in Author.objects.order_by("id")]


def asked():
    return [book.tags.filter(name="tag 1").exists() for book in Book.objects.order_by("id")]


def filtered():
    authors = Author.objects.prefetch_related("books").order_by("id")
    return [sorted(book.title for book in author.books.filter(price__gt=40)) for author in authors]


def first():
    firsts = [author.books.first() for author in Author.objects.order_by("id")]
    return [book and book.title for book in firsts]


def written():
    for book in Book.objects.order_by("id"):
        Author.objects.filter(pk=book.author_id).update(name=book.author.name)


def changed():
    for book in Book.objects.all():
        book.author.name += "!"


def changed_by_a_method():
    for book in Book.objects.all():
        book.author.shout()


def unordered():
    return sorted(str(len([tag.name for tag in book.tags.all()] + [])) for book in Book.objects.order_by("id"))


def guarded():
    notes = Note.objects.prefetch_related("subject")
    return [note.subject.author.name if isinstance(note.subject, Book) else None for note in notes]


def varying():
    return [author.books.filter(price__gt=author.pk % 50).count() for author in Author.objects.all()]


def own_query():
    return [Author.objects.get(pk=book.author_id).name for book in Book.objects.order_by("id")]


def streamed_inside():
    return [len(list(author.books.iterator())) for author in Author.objects.order_by("id")]


def values():
    return [list(author.books.values_list("title")) for author in Author.objects.order_by("id")]


def exported(everything=False):
    authors = Author.objects.order_by("id")
    if everything:
        return _export(authors)
    return [sum(book.price for book in author.books.all()) for author in authors]


def _export(rows):
    return [row.name for row in rows.iterator()]


def in_a_template():
    return render_to_string("firsts.html", {"authors": Author.objects.prefetch_related("books")})
`,
};

test('any other cure is for review or in words, and says why', async () => {
  const project = await djangoProject(UNSAFE);
  const { cwd, env } = project;
  const paths = viewsOf(UNSAFE);
  const run = () => check([python, 'get.py', ...paths], { cwd, env });
  const loopsOf = ({ findings }) =>
    findings
      .flatMap(({ sites }) => sites)
      .filter(({ rule, confidence }) => rule !== 'row-by-row-write' && confidence === 'high');
  const { report, stdout } = await run();
  expect(stdout).not.toContain('Server Error');
  const cures = Object.fromEntries(
    loopsOf(report).flatMap(({ routes, cure }) => routes.map((it) => [it.slice(5), cure])),
  );
  const expected = {
    summed: ['review', /Subquery\(.*Book.objects.filter\(author=OuterRef\("pk"\)\).*Sum\("price"\)/s],
    counted: ['review', /Coalesce\(.*Subquery\(.*price__gt=40/s],
    asked: ['review', /Exists\(Tag.objects.filter\(book=OuterRef/],
    filtered: ['review', /books is prefetched already, and \.filter\(\) bypasses that.*to_attr/s],
    first: ['review', /next\(iter\(.*order_by\("pk"\)/s],
    written: ['review', /writes to shop_author/],
    changed: ['review', /share one instance/],
    changed_by_a_method: ['review', /share one instance/],
    unordered: ['review', /another one/],
    guarded: ['review', /Every model that subject can refer to/],
    varying: ['advice', /conditions/],
    own_query: ['advice', /./],
    streamed_inside: ['advice', /\.iterator\(\) sends its own query/],
    values: ['advice', /\.values_list\(\) sends its own query/],
    exported: ['advice', /./],
    in_a_template: ['advice', /prefetched already, and \.first\(\) bypasses/],
  };
  for (const [name, [safety, words]] of Object.entries(expected)) {
    expect.soft(cures[name]?.safety, name).toBe(safety);
    expect.soft(`${cures[name]?.summary}\n${cures[name]?.diff}`, name).toMatch(words);
    expect.soft(JSON.stringify(cures[name]?.options), name).not.toContain('.html');
  }

  // Each edit is whole by itself. Together, they add each import once.
  const reviewed = Object.values(cures).flatMap(({ edits }) => edits);
  const isImport = ({ text }) => text.startsWith('from ');
  const imports = reviewed
    .filter(isImport)
    .flatMap((it) => it.text.split(/(?<=\n)/).map((text) => ({ ...it, text, stacks: true })));
  await loadGrammars(['python']);
  for (const [path, text] of Object.entries(
    edited([...reviewed.filter((it) => !isImport(it)), ...imports], Project.at(cwd)),
  ))
    writeFileSync(join(cwd, path), text);
  const again = await run();
  expect(again.stdout).toBe(stdout);
  const inWords = Object.keys(expected).filter((name) => expected[name][0] === 'advice');
  expect(
    loopsOf(again.report)
      .flatMap(({ routes }) => routes.map((it) => it.slice(5)))
      .sort(),
  ).toEqual(inWords.sort());
});
