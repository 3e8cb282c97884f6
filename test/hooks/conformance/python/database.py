import os

import psycopg


def connect():
    return psycopg.connect(os.environ["APP_URL"], autocommit=True)


def send(connection, label):
    connection.execute(f"SELECT 1 AS {label}")
