"""What this package keeps only for programs written for an earlier release. Using any of it warns."""

from typing import Any

from keyjoint.deprecated.import_hook import keep_importable

# A released module, and the modules that now hold its names.
_MOVES = {
    "appearance.phrases": ("deprecated",),
    "appearance.svg": ("keyjoint.drawing.svg",),
    "designs": (),
    "designs.wording": ("design_wording", "deprecated"),
    "distributions": ("summary.distributions",),
    "drawing": ("sheet.drawing",),
    "ids": ("starters.ids",),
    "palette": ("appearance.palette",),
    "pdf.designs": ("pdf.sheet_groups",),
    "phrases": ("appearance.phrases", "deprecated"),
    "svg": ("keyjoint.drawing.svg",),
    "tables": ("csv_and_json",),
    "template": ("starters.template",),
    "workbook.design": ("workbook.details_sheet",),
    "worst_rows": ("marked_model.worst_rows",),
}
keep_importable("keyjoint_report", _MOVES)


def option_cautions(options: Any) -> list[str]:
    from keyjoint_checking.points import cautions_of_options

    return [each.text for each in cautions_of_options(options)]


def design_cautions(account: Any) -> list[str]:
    from keyjoint_checking.design_steps import cautions_of_design

    return [each.text for each in cautions_of_design(account)]
