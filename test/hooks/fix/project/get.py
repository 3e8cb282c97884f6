"""Prints the answer to each path that it is given."""

import os
import sys

import django
from django.test import Client

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "settings")
django.setup()

for path in sys.argv[1:]:
    print(path, Client(raise_request_exception=False).get(f"/{path}").content.decode())
