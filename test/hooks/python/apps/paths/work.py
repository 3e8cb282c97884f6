"""Runs each queue's real worker, and commands. Every queue has a job `digest`, run twice, and a job `broken`."""

import asyncio

import click
import django
import dramatiq
import errands
import fakeredis
import flask
import huey
import rq
import typer
from celery import Celery
from celery.contrib.testing.worker import start_worker
from django.conf import settings
from dramatiq.brokers.stub import StubBroker

settings.configure(TASKS={"default": {"BACKEND": "django_tasks.backends.immediate.ImmediateBackend"}})
django.setup()
dramatiq.set_broker(StubBroker())

from django_tasks import task
from service import send, twice


def digest(label):
    send(label)


def broken(label):
    send(label)
    raise LookupError


async def digest_async(label):
    await asyncio.sleep(0)
    send(label)


def enqueue(name, start_digest, start_broken):
    start_digest(name)
    start_digest(name)
    start_broken(f"broken_{name}")


def with_celery():
    app = Celery(broker="memory://", backend="cache+memory://")
    app.conf.broker_transport_options = {"polling_interval": 0.01}
    tasks, results = [app.task(digest), app.task(broken)], []
    with start_worker(app, perform_ping_check=False):
        enqueue("celery", *[lambda label, each=each: results.append(each.delay(label)) for each in tasks])
        for result in results:
            result.get(propagate=False, interval=0.01)
    tasks[0]("called_celery")


def with_rq():
    queue = rq.Queue(connection=fakeredis.FakeRedis())
    enqueue("rq", *[lambda label, name=name: queue.enqueue(f"work.{name}", label) for name in ("digest", "broken")])
    rq.SimpleWorker([queue], connection=queue.connection).work(burst=True)


def with_dramatiq():
    actors = [dramatiq.actor(each, max_retries=0) for each in (digest, broken)]
    enqueue("dramatiq", *[actor.send for actor in actors])
    worker = dramatiq.Worker(dramatiq.get_broker(), worker_threads=1, worker_timeout=20)
    worker.start()
    dramatiq.get_broker().join("default", fail_fast=False)
    worker.stop()
    actors[0]("called_dramatiq")


def with_huey():
    queue = huey.MemoryHuey()
    enqueue("huey", queue.task()(digest), queue.task()(broken))
    while queue.pending_count():
        queue.execute(queue.dequeue())


def with_django():
    enqueue("django", task(digest).enqueue, task(broken).enqueue)
    task(digest_async).enqueue("async_django")


def with_commands():
    @click.group()
    def cli():
        pass

    @cli.group()
    def books():
        pass

    @books.command()
    @click.pass_context
    def export(context):
        send("by_click")
        context.exit(0)

    @cli.command()
    def refuse():
        send("by_failing_click")
        raise SystemExit(2)

    @cli.command()
    def work():
        errands.drain(lambda: twice("hosted"), 3)

    web = flask.Flask("work")

    @web.cli.command()
    def reindex():
        send("by_flask")

    tool = typer.Typer()

    @tool.command()
    def tidy():
        send("by_typer")

    for arguments in (["books", "export"], ["refuse"], ["work"]):
        try:
            cli(arguments)
        except SystemExit:
            continue
    web.test_cli_runner().invoke(args=["reindex"])
    tool([], standalone_mode=False)


def main():
    for play in (with_celery, with_rq, with_dramatiq, with_huey, with_django, with_commands):
        play()
