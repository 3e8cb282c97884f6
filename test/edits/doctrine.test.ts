import { expect, test } from 'vitest';
import { after, cureOf } from './marked.js';

const LOOP = 'foreach ($books as $book) echo $book->getAuthor()->getName(); // LOOP';
const JOIN = "leftJoin('b.author', 'b_author')->addSelect('b_author')->";

async function cure(code) {
  const marked = { 'src/models.php': '<?php', 'src/list.php': `<?php\n${code} // PARENT\n${LOOP}\n` };
  return { ...(await cureOf('doctrine', marked)), after: after(marked) };
}

test.each([
  `$books = $em->getRepository(Book::class)->createQueryBuilder('b')->where('b.shelf = 7')->«${JOIN}»getQuery()->getResult();`,
  `$qb = $em->createQueryBuilder()->select('b')->from(Book::class, 'b');\n$qb->where($qb->expr()->eq('b.shelf', 7));\n$books = $qb->«${JOIN}»getQuery()->getResult();`,
  "$books = $em->createQuery('SELECT b«, b_author» FROM Book b« LEFT JOIN b.author b_author» WHERE b.shelf = 7')->getResult();",
  '$dql = "select b«, b_author» from App\\Book b« LEFT JOIN b.author b_author»";\n$query = $em->createQuery($dql);\n$books = $query->getResult();',
])('a fetch join is for review in %s', async (code) => {
  const { safety, files, after, summary } = await cure(code);
  expect([safety, files, summary]).toEqual(['review', after, expect.stringContaining('no ORDER BY')]);
});

test.each([
  '$books = $repository->findAll();',
  "$books = $repository->createQueryBuilder('b')->join('b.author', 'a', 'WITH', 'a.alive = true')->getQuery()->getResult();",
  "$books = $repository->createQueryBuilder('b')->select('b.id, b.title')->getQuery()->getResult();",
  "$books = $repository->createQueryBuilder('b')->groupBy('b.id')->getQuery()->getResult();",
  "$books = $em->createQuery('SELECT b FROM Book b JOIN b.author a')->getResult();",
])('the cure stays a fragment for %s', async (code) => {
  const { edits, options } = await cure(code);
  expect([edits, options.at(-1).code]).toEqual([
    [],
    expect.stringContaining('p.author p_author WHERE p IN (:parents)'),
  ]);
});
