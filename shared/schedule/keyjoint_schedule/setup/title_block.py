"""[title_block]: what a document says of itself. Light enough to import for --help."""

from collections.abc import Mapping
from typing import Any

from keyjoint_schedule.setup import values

TITLE_BLOCK = "title_block"
HEADINGS = {
    "document_number": "Document number",
    "revision": "Revision",
    "national_annex": "National annex",
    "title": "Title",
    "client": "Client",
    "office": "Office",
    "prepared_by": "Prepared by",
    "checked_by": "Checked by",
    "date": "Date of issue",
}
_LONGEST = 120


def parse_title_block(setup: Mapping[str, Any]) -> dict[str, str]:
    """From a whole setup: the entries that it gives, in the order in which they are printed."""
    given, entries = values.table(TITLE_BLOCK, setup.get(TITLE_BLOCK, {}), HEADINGS), {}
    for key in (key for key in HEADINGS if given.get(key, "") != ""):
        place = f"{TITLE_BLOCK}.{key}"
        typed = str(given[key]) if type(given[key]) is int else given[key]
        entries[key] = " ".join(values.text(place, typed).split())
        if len(entries[key]) > _LONGEST:
            values.refuse(place, given[key], f"give at most {_LONGEST} characters")
    return entries
