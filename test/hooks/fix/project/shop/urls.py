from django.http import JsonResponse
from django.urls import path

from . import views


def as_json(view):
    return lambda request: JsonResponse(view(), safe=False)


urlpatterns = [path(name, as_json(view)) for name, view in vars(views).items() if callable(view) and name.islower()]
