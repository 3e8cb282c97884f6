import os

from alembic import context
from sqlalchemy import create_engine, make_url

with create_engine(make_url(os.environ["APP_URL"]).set(drivername="postgresql+psycopg2")).begin() as connection:
    context.configure(connection=connection)
    context.run_migrations()
