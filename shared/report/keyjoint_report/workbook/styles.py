"""How cells look. A format only rounds what is shown; the cell keeps the whole number."""

from xlsxwriter import Workbook
from xlsxwriter.format import Format

from keyjoint_checking.results import RESULT_FIELDS, is_numeric_input
from keyjoint_report.appearance.palette import VERDICT_COLOURS
from keyjoint_schedule.rules import NUMBERS

# A failure never reads as 1.000.
_UTILISATION = '[>=1.001]0.000;[>1]"1.001";0.000'


class Styles:
    def __init__(self, book: Workbook) -> None:
        add = book.add_format
        self.title = add({"bold": True, "font_size": 16})
        self.heading = add({"bold": True, "font_size": 12})
        header = {"bold": True, "bg_color": "#e4e7ea", "bottom": 1, "num_format": "@"}
        self.header, self.number_header = add(header), add(header | {"align": "right"})
        self.text_heading = add(header | {"indent": 1})
        self.number_heading = add(header | {"align": "right", "indent": 2})  # clear of the filter's button
        # As text, so that a mark such as =A1 stays text when someone edits its cell.
        self.text = add({"num_format": "@"})
        self.indented = add({"num_format": "@", "indent": 1})  # clear of the number to its left
        self._sentence = add({"indent": 1})  # some versions of Excel show long text as ### in the text format
        self.wrapped = add({"text_wrap": True, "valign": "top"})
        self.top = add({"num_format": "@", "valign": "top"})
        self.right = add({"align": "right"})
        self.count, self.whole = add({"num_format": "#,##0"}), add({"num_format": "0"})
        self.utilisation = add({"num_format": _UTILISATION})
        self.tenths, self.thousandths = add({"num_format": "0.0"}), add({"num_format": "0.000"})
        self.amounts = [add({"num_format": f"#,##0.{'0' * decimals}".rstrip(".")}) for decimals in range(4)]
        self.verdicts = {
            name: add({"bg_color": fill, "font_color": ink, "bold": name != "pass", "valign": "top"})
            for name, (fill, ink) in VERDICT_COLOURS.items()
        }
        self.banners = {
            name: add({"bg_color": fill, "font_color": ink, "bold": True, "text_wrap": True, "valign": "vcenter"})
            for name, (fill, ink) in VERDICT_COLOURS.items()
        }

    def of_heading(self, name: str) -> Format:
        is_number = RESULT_FIELDS[name].kind in ("number", "count") if name in RESULT_FIELDS else _is_numeric(name)
        return self.number_heading if is_number else self.text_heading

    def of_column(self, name: str) -> Format | None:
        if name == "utilisation":
            return self.utilisation
        if name not in RESULT_FIELDS:
            return None if _is_numeric(name) else self.indented
        if RESULT_FIELDS[name].kind in ("text", "codes"):
            return self._sentence
        if RESULT_FIELDS[name].kind != "number" or name.startswith("fix_"):
            return None
        return self.tenths if RESULT_FIELDS[name].unit else self.thousandths


def _is_numeric(name: str) -> bool:
    return is_numeric_input(name) or name in NUMBERS
