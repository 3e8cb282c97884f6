import { type Suggestion, suggest } from '../cookbook.js';
import type { Recipe } from './recipe.js';

/** The wire does not show what the code does with the rows, so there is a line for each likely purpose. */
const choices = (
  mark: string,
  [count, filter, page, stream]: readonly [string, string, string, string],
): Suggestion[] => [
  suggest('Whichever the code needs', [
    `${count}  ${mark} to count them`,
    `${filter}  ${mark} to find some`,
    `${page}  ${mark} to show a page`,
    `${stream}  ${mark} to go through all`,
  ]),
];

export const unboundedRead: Recipe = {
  byOrm: {
    hibernate: ({ type }) =>
      choices('//', [
        `"select count(e) from ${type} e where ..."`,
        `"select e from ${type} e where ..."`,
        'query.setFirstResult(offset).setMaxResults(100)',
        'query.setHint("org.hibernate.fetchSize", 500).getResultStream()',
      ]),
    django: () =>
      choices('#', [
        'queryset.count()',
        'queryset.filter(...)',
        'queryset.order_by("pk")[:100]',
        'queryset.iterator()',
      ]),
    sqlalchemy: () =>
      choices('#', [
        'select(func.count()).select_from(statement.subquery())',
        'statement.where(...)',
        'statement.order_by(...).limit(100)',
        'statement.execution_options(yield_per=500)',
      ]),
    rails: () =>
      choices('#', ['relation.count', 'relation.where(...)', 'relation.order(:id).limit(100)', 'relation.find_each']),
    sequelize: ({ type }) =>
      choices('//', [
        `${type}.count({ where })`,
        `${type}.findAll({ where: { ...where, ...more } })`,
        `${type}.findAll({ where, order: ['id'], limit: 100 })`,
        `${type}.findAll({ where: { ...where, id: { [Op.gt]: lastId } }, order: ['id'], limit: 500 })`,
      ]),
    typeorm: () =>
      choices('//', [
        'repository.countBy(where)',
        'repository.findBy({ ...where, ...more })',
        "repository.find({ where, order: { id: 'ASC' }, take: 100 })",
        'queryBuilder.stream()',
      ]),
    prisma: () =>
      choices('//', [
        'count({ where })',
        'findMany({ where: { ...where, ...more } })',
        "findMany({ where, orderBy: { id: 'asc' }, take: 100 })",
        "findMany({ where, orderBy: { id: 'asc' }, cursor: { id: lastId }, skip: 1, take: 500 })",
      ]),
    eloquent: () =>
      choices('//', [
        '$query->count()',
        '$query->where(...)->get()',
        "$query->orderBy('id')->paginate(100)",
        '$query->lazyById(500)',
      ]),
    doctrine: () =>
      choices('//', [
        "$builder->select('COUNT(e)')->getQuery()->getSingleScalarResult()",
        '$builder->andWhere(...)',
        "$builder->orderBy('e.id')->setFirstResult($offset)->setMaxResults(100)",
        '$builder->getQuery()->toIterable()',
      ]),
    gorm: () =>
      choices('//', [
        'query.Count(&count)',
        'query.Where(...).Find(&rows)',
        'query.Order("id").Limit(100).Find(&rows)',
        'query.FindInBatches(&rows, 500, handle)',
      ]),
  },
};
