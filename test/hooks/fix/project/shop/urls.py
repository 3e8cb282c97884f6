from importlib import import_module

from django.http import JsonResponse
from django.urls import path

from . import views


def as_json(view):
    return lambda request: JsonResponse(view(), safe=False)


urlpatterns = [path(name, as_json(view)) for name, view in vars(views).items() if callable(view) and name.islower()]

try:
    classes = vars(import_module("shop.classes"))
except ModuleNotFoundError:
    classes = {}
urlpatterns += [path(f"class/{name}", view.as_view()) for name, view in classes.items() if hasattr(view, "as_view")]
