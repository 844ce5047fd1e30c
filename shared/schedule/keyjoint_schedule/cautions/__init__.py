"""Cautions: what to know beside the verdicts, as a code with its values and the joints that it concerns.

To add one, write its wording in the file of its area under `catalogue/`. A new file there is found by itself. The
function's name is the code, which users put in their setups, so it never changes. Its docstring is the manual's line.

    @open_point()
    def unused_moment(file: str, headers: Sequence[str]) -> str:
        '''A table has a moment that no check uses.'''
        return f"{file} has moments that are not 0: {listed(headers)}."

Use `@open_point()` if it could overturn a pass, and `@caution()` if it errs on the safe side or states a general
assumption. Calling the entry gives a `Caution` for `Table.cautions`. Its values must be plain and few: text,
numbers and lists of them.

    unused_moment(table.name, headers)                              # concerns every joint
    unused_moment(table.name, headers).about(frame.filter(acts))    # concerns the joints of these rows

The rows may be a schedule's or a table of forces', before or after the join, and any number of them. They may also be
members or elements that get no result. `merged` joins the cautions of several tables or pieces.
"""

from keyjoint_schedule.cautions.record import Caution, caution, kinds, merged, open_point

__all__ = ["Caution", "caution", "kinds", "merged", "open_point"]
