from alembic import op

revision = "first"
down_revision = None


def upgrade():
    op.execute("select 'at:revision'")
