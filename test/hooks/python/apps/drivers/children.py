"""Starts itself in every way, each time with a PYTHONPATH of its own, and has a program with no hook started too."""

import multiprocessing
import os
import subprocess
import sys


def report(way):
    import psycopg2

    psycopg2.connect(os.environ["DATABASE_URL"]).cursor().execute("select %s, 'at:child'", [way])
    print(way, os.environ["DATABASE_URL"] == os.environ["APP_URL"], flush=True)


def forked(start):
    if os.fork() == 0:
        start()
    os.wait()


def main():
    os.environ["PYTHONPATH"] = "."
    script = [sys.executable, __file__]
    bare = {name: value for name, value in os.environ.items() if not name.startswith("PGSLEUTH")}
    subprocess.run([*script, "subprocess"], env=bare)
    forked(lambda: os.execl(sys.executable, *script, "execl"))
    forked(lambda: os.execve(sys.executable, [*script, "execve"], bare))
    os.waitpid(os.posix_spawn(sys.executable, [*script, "posix_spawn"], bare), 0)
    os.system(" ".join([*script, "system"]))
    for method in ("spawn", "forkserver"):
        process = multiprocessing.get_context(method).Process(target=report, args=[method])
        process.start()
        process.join()
    subprocess.run("psql -XAtc \"select 'unhooked'\" $DATABASE_URL", shell=True)
    os.system("psql -XAtc \"select 'from a shell'\" $DATABASE_URL")


if __name__ == "__main__":
    report(sys.argv[1]) if sys.argv[1:] else main()
