"""SQL holds the truth: jobs, their files, the work that is left, and the results."""

from keyjoint_store import deprecated as deprecated
