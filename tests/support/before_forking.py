"""The last that the fork server imports."""

from tests.support.memory import settle_after_imports

settle_after_imports()
