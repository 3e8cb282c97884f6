import asgi  # noqa: F401 (it sets Django up)
from django.core.management import call_command
from shop.tests import stock

call_command("migrate")
stock()
