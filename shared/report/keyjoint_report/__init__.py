"""Files out: results as tables, documents, drawings and models."""

from keyjoint_report import deprecated as deprecated
