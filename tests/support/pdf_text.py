"""A PDF read back as text, by the library that Chromium shows it with."""

from contextlib import closing

import pypdfium2


def pages_of(pdf):
    """Of a path or of bytes. Each page is one line, without the marks that only keep words together."""
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        return [" ".join(page.get_textpage().get_text_bounded().replace("\u2060", "").split()) for page in document]
