"""Colours in documents. A verdict is always spelt out as well."""

from keyjoint.drawing.panels import GREY as GREY
from keyjoint.drawing.panels import INK as INK

CODE_ONLY = "code_only"
OPEN = "open"  # a pass with a point open

# Fill and ink. All but a pass are equally loud.
VERDICT_COLOURS = {
    "invalid": ("#6a1b9a", "#ffffff"),
    "not_covered": ("#a84300", "#ffffff"),
    "no_load": ("#0b5394", "#ffffff"),
    "fail": ("#b71c1c", "#ffffff"),
    CODE_ONLY: ("#880e4f", "#ffffff"),
    OPEN: ("#ffbf00", "#3d2b00"),
    "pass": ("#dcefdc", "#14501a"),
}
