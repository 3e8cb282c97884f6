"""The corpus's Django program under django-zeal, as its middleware would run it: a context for each round."""

import runpy
import sys
import warnings

import django
from django.conf import settings

setup = django.setup


def setup_with_zeal():
    settings.INSTALLED_APPS = [*settings.INSTALLED_APPS, "zeal"]
    settings.ZEAL_RAISE = False
    setup()
    from library import benchmark
    from zeal import zeal_context

    benchmark.one_round = zeal_context()(benchmark.one_round)


# Its warnings are counted, not printed: that costs it less, and shows that it was at work.
found = []
warnings.simplefilter("always", UserWarning)
warnings.showwarning = lambda message, *_: found.append(message)
django.setup = setup_with_zeal
sys.path.insert(0, "")
try:
    runpy.run_path("program.py", run_name="__main__")
finally:
    if not any("N+1" in str(message) for message in found):
        sys.exit("django-zeal found no loop, so it cannot have been running.")
