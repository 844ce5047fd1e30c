"""What this package keeps only for programs written for an earlier release. Using any of it warns."""

from keyjoint.deprecated.import_hook import keep_importable

# A released module, and the modules that now hold its names.
_MOVES = {
    "access": ("guards.access",),
    "cursors": ("requests.cursors",),
    "downloads": ("answers.downloads",),
    "filters": ("requests.filters",),
    "forms": ("requests.forms",),
    "middleware": ("guards.middleware",),
    "models": ("schemas.models",),
    "openapi": ("schemas.openapi",),
    "problems": ("answers.problems",),
    "rates": ("guards.rates",),
    "same_site": ("guards.same_site",),
    "schedule_models": ("schemas.schedule_models",),
    "uploads": ("requests.uploads",),
    "waiting": ("answers.waiting",),
}
keep_importable("keyjoint_api", _MOVES)
