import os

import psycopg

connection = psycopg.connect(os.environ["APP_URL"], autocommit=True)


def say(label):
    connection.execute(f"select '{label}'")
