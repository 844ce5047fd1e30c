"""The manual's tables that come from the definitions. `python -m tests.docs.tables` writes them again."""

import re
from dataclasses import asdict
from pathlib import Path

from keyjoint import COLUMNS, OPEN_WARNINGS, WARNINGS, Options
from keyjoint.joint_types import JOINT_TYPES
from keyjoint.joint_types.key.columns import KEY_COLUMNS
from keyjoint.judging.warning_rules import KEY_WARNINGS
from keyjoint.methods import COEFFICIENTS
from keyjoint.options import FACTOR_RANGES, OPTION_HELP
from keyjoint_checking.results import RESULT_FIELDS
from keyjoint_schedule.cautions.record import kinds, open_meanings
from keyjoint_schedule.options import READ_OPTION_HELP

DOCS = Path(__file__).parents[2] / "docs"
PAGES_WITH_TABLES = ("columns.md", "method.md", "codes.md", "open-points.md", "connections.md")

_COLUMN_HEADER = ("column", "meaning", "values", "if empty")
_TYPES_OF = {
    column.name: [name for name, other in JOINT_TYPES.items() if column in other.columns]
    for each in JOINT_TYPES.values()
    for column in each.columns
    if column.name not in KEY_COLUMNS
}
_RAISED_WHEN = {
    "depth_outside_recommended": "`l/h` under 0.25 or over 0.5 [paper]",
    "inclined_section_possible": "`l/h <= 0.25`, `over_reinforced`, or `t > 0` [paper]",
    "over_reinforced": "the cap acts, or the upper bars stay below yield [derived]",
    "below_minimum_steel": "there are bars, but too few [paper]",
    "high_compression": "`N1 > 0.6 fc * root area` [derived]",
    "many_keys": "over 5 keys in line with a shear that is not per metre, unless a wall is ductile [derived]",
    "plain_key": "no bars [paper]",
    "tension": "`N < 0` [derived]",
    "unclamped_seam": "`t > 0`, no bars and `N <= 0` [derived]",
    "exceeds_code_value": "whichever method decides [derived]",
    "exceeds_variational_value": "only where it has no say in the verdict [derived]",
    "exceeds_calibrated_value": "only where it has no say in the verdict [derived]",
    "precast_weaker": "one key in line with the shear, in a member of lower `fcd` or of LC concrete [derived]",
    "short_anchorage": "`bar_anchorage_mm` lowers the bars' force; see [Anchorage](materials.md#anchorage)",
    "outside_code_limits": "see [the codes' limits](codes.md#limits)",
}


def with_current_tables(page):
    return re.sub(r"(<!-- table: (\w+) -->\n).*?(?=<!-- end -->)", lambda at: at[1] + _table(at[2]), page, flags=re.S)


def _table(name):
    header, rows = {
        **{
            name: (
                _COLUMN_HEADER,
                [_column(each) for each in COLUMNS.values() if each.role == role and each.name not in _TYPES_OF],
            )
            for name, role in {"labels": "label", "loads": "load", "design": "design"}.items()
        },
        "type_columns": (
            (*_COLUMN_HEADER, "joint type"),
            [(*_column(COLUMNS[name]), ", ".join(types)) for name, types in _TYPES_OF.items()],
        ),
        "fields": (("field", "meaning"), [(each.name, each.description) for each in RESULT_FIELDS.values()]),
        "options": (
            ("option", "meaning", "default"),
            [
                (option, OPTION_HELP[option] + _range(option), _shown(value))
                for option, value in asdict(Options()).items()
            ],
        ),
        "open_points": (("code", "raised when"), sorted(open_meanings().items())),
        "cautions": (
            ("code", "raised when"),
            sorted((code, kind.meaning) for code, kind in kinds().items() if not kind.is_open),
        ),
        "reading": (("option", "meaning"), READ_OPTION_HELP.items()),
        "warnings": (
            ("code", "says", "raised"),
            [(code, says, _RAISED_WHEN[code]) for code, says in KEY_WARNINGS.items()],
        ),
        "type_warnings": (
            ("code", "says"),
            [(code, says) for code, says in WARNINGS.items() if code not in (*KEY_WARNINGS, *OPEN_WARNINGS)],
        ),
        "coefficients": (
            ("name", "for", "values"),
            [(key, each.description, f"{each.minimum:g} to {each.maximum:g}") for key, each in COEFFICIENTS.items()],
        ),
    }[name]
    lines = [header, ["---"] * len(header), *((f"`{first}`", *others) for first, *others in rows)]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def _column(column):
    return column.name, column.description, column.allowed, column.when_empty


def _range(option):
    return " From {:g} to {:g}.".format(*FACTOR_RANGES[option]) if option in FACTOR_RANGES else ""


def _shown(default):
    if isinstance(default, tuple):
        return ", ".join(default)
    return "" if default in (None, {}) else str(default).lower()


if __name__ == "__main__":
    for path in (DOCS / name for name in PAGES_WITH_TABLES):
        path.write_text(with_current_tables(path.read_text(encoding="utf-8")), encoding="utf-8")
