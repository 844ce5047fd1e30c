"""Alembic runs this, on the connection that `migrate` gives it."""

from alembic import context

from keyjoint_store import views
from keyjoint_store.tables import metadata

connection = context.config.attributes["connection"]
context.configure(connection=connection, target_metadata=metadata)
with context.begin_transaction():
    # The views follow the tables, so no migration has to know of them.
    is_current = context.get_context().get_current_revision() == context.get_head_revision()
    if not is_current:
        views.make_way(connection)
    context.run_migrations()
    if context.get_context().get_current_revision() == context.get_head_revision():
        views.create(connection, only_missing=is_current)
