import { describe, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../scripts/postgres.js';
import { launch } from '../../support/cli.js';
import { newerGems } from './runtimes.js';
import { folder, staged } from './support.js';

const cwd = folder('work');

/** How the unit of each statement with this label ended. */
const outcomes = (played, label: string, count = 1) =>
  played.sent(label, count).map((statement) => {
    const { kind, name, failed } = played.endOf(statement);
    expect(statement.unit).toMatchObject({ kind, name });
    return `${kind} ${name}${failed ? ' failed' : ''}`;
  });

async function startRedis() {
  const port = await freePort();
  const redis = launch('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', '']);
  onTestFinished(() => redis.child.kill() && redis.done);
  await expect.poll(() => redis.output.stdout, { timeout: 30_000 }).toContain('Ready to accept connections');
  return `redis://127.0.0.1:${port}`;
}

describe.each([
  [6, async () => ({})],
  [7, newerGems],
])('version %i of Sidekiq and of Active Job', (major, gems) => {
  test("each job of Sidekiq's server is one unit, with its middleware", async () => {
    const env = { ...(await gems()), REDIS_URL: await startRedis() };
    const sidekiq = "require 'sidekiq/cli'; Sidekiq::CLI.instance.tap(&:parse).run";
    const played = await staged(cwd, ['ruby', '-e', sidekiq, '--', '-r', './server.rb', '-c', '1'], env);
    expect(played.stdout).toContain(`Sidekiq ${major}.`);
    expect(outcomes(played, 'worker', 2)).toEqual(['job Reports::Worker', 'job Reports::Worker']);
    expect(outcomes(played, 'worker_failing')).toEqual(['job Reports::Worker failed']);
    expect(outcomes(played, 'wrapped')).toEqual(['job Reports::Job']);
    expect(outcomes(played, 'wrapped_failing')).toEqual(['job Reports::Job failed']);
    expect(played.sent('in_middleware', 6).map(({ unit }) => unit.id)).toEqual(played.ends.map(({ id }) => id));
    expect(played.notes).toEqual([]);
  });

  test('so is each job that runs in a test mode, inline or in a pool', async () => {
    const played = await staged(cwd, ['ruby', 'without_server.rb'], await gems());
    const worker = [outcomes(played, 'inline'), outcomes(played, 'drained', 2), outcomes(played, 'at_once')];
    expect(worker.flat()).toEqual(Array(4).fill('job Reports::Worker'));
    expect(outcomes(played, 'pooled', 2)).toEqual(['job Reports::Job', 'job Reports::Job']);
    expect(outcomes(played, 'pooled_failing')).toEqual(['job Reports::Job failed']);
    expect([played.ends.length, played.notes]).toEqual([7, []]);
  });
});

test('each task of Rake is a command, unless it hosts a worker or tests', async () => {
  const played = await staged(cwd, ['rake', 'books:export[hush]', 'books:start', 'jobs:work', 'check', 'broken']);
  const labels = ['in_prerequisite', 'in_task', 'in_thread', 'in_own_start', 'in_broken'];
  expect(labels.flatMap((label) => outcomes(played, label))).toEqual([
    'command prepare',
    'command books:export',
    'command books:export',
    'command books:start',
    'command broken failed',
  ]);
  for (const label of ['in_worker', 'in_hosted', 'after_tests']) expect(played.sent(label)[0].unit).toBeUndefined();
  expect(played.sent('in_hosted')[0].test.name).toContain('test_it');
});

test('a library of an unknown version is reported and left alone', async () => {
  const script = `module Rake; VERSION = '99.0.0'; end
    $LOADED_FEATURES << 'rake/version.rb'
    require 'rake'
    require './jobs'
    Rake::Task.define_task(:export) { mark :in_task }.invoke`;
  const played = await staged(cwd, ['ruby', '-e', script]);
  expect(played.sent('in_task')[0].unit).toBeUndefined();
  expect(played.notes).toEqual([{ runtime: 'ruby', kind: 'stepped-aside', detail: 'Rake 99.0.0 is not known' }]);
});

test("a fork is a process of its own, and does not end its parent's unit", async () => {
  const script = `require 'rake'; require './jobs'
    Rake::Task.define_task(:export) do
      mark :in_parent
      child = fork
      child ? Process.wait(child) : Reports::Job.perform_now('in_fork')
    end.invoke`;
  const played = await staged(cwd, ['ruby', '-e', script]);
  expect([outcomes(played, 'in_parent'), outcomes(played, 'in_fork')]).toEqual([
    ['command export'],
    ['job Reports::Job'],
  ]);
  expect([played.ends.length, new Set(played.ends.map(({ process }) => process)).size]).toEqual([2, 2]);
});
