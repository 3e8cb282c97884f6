import os

from . import DRIVERS


def read():
    for driver in DRIVERS:
        connection = driver.connect(os.environ["APP_URL"])
        connection.cursor().execute("select 'at:read'")
        connection.close()
