"""The `keyjoint` command. Each command imports its heavy packages only when it runs."""

from keyjoint_cli import deprecated as deprecated
