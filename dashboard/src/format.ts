import type { Orm } from '../../src/rules/finding.js';

const whole = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const clock = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });

export const count = (value: number): string => whole.format(value);

export const plural = (value: number, one: string, many = `${one}s`): string =>
  `${count(value)} ${value === 1 ? one : many}`;

export const times = (value: number): string => ['once', 'twice'][value - 1] ?? `${count(value)} times`;

const short = (value: number) => (value < 9.95 ? value.toFixed(1) : count(value));

export function duration(ms: number): string {
  if (ms === 0) return '0 ms';
  if (ms < 0.995) return `${ms.toFixed(2)} ms`;
  if (ms < 999.5) return `${short(ms)} ms`;
  return ms < 120_000 ? `${short(ms / 1000)} s` : `${short(ms / 60_000)} min`;
}

export function bytes(value: number): string {
  if (value < 1000) return `${count(value)} B`;
  if (value < 999_500) return `${short(value / 1e3)} kB`;
  return value < 999_500_000 ? `${short(value / 1e6)} MB` : `${short(value / 1e9)} GB`;
}

export const timeOfDay = (epochMs: number): string => clock.format(epochMs);

export const percent = (share: number): string => (share > 0 && share < 0.005 ? '<1%' : `${count(share * 100)}%`);

export const arrows = (title: string): string => title.replaceAll(' -> ', ' → ');

export const sentence = (text: string): string => (/[.!?]$/.test(text) ? text : `${text}.`);

export const ORM_NAMES: Record<Orm, string> = {
  hibernate: 'Hibernate',
  django: 'Django',
  sqlalchemy: 'SQLAlchemy',
  rails: 'Rails',
  sequelize: 'Sequelize',
  typeorm: 'TypeORM',
  prisma: 'Prisma',
  prisma8: 'Prisma 8',
  drizzle: 'Drizzle',
  kysely: 'Kysely',
  mikroorm: 'MikroORM',
  gorm: 'GORM',
  eloquent: 'Eloquent',
  doctrine: 'Doctrine',
  efcore: 'EF Core',
  sql: 'plain SQL',
};
