import os
import subprocess


def show(word, lines):
    for line in lines:
        print(word, line)


def own():
    return [f"{name}={value}" for name, value in os.environ.items()]


show("own", own())
children = {"inherited": None, "emptied": {"KEPT": "1"}, "changed": {**os.environ, "STAGE_HOST": "elsewhere"}}
for word, env in children.items():
    show(word, subprocess.check_output(["/usr/bin/env"], env=env, text=True).splitlines())
show("later", own())
