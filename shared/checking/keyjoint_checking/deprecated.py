"""What this package keeps only for programs written for an earlier release. Using any of it warns."""

from keyjoint.deprecated.import_hook import keep_importable

# A released module, and the modules that now hold its names.
_MOVES = {
    "ahead": ("prefetch",),
    "designs": ("design_steps",),
}
keep_importable("keyjoint_checking", _MOVES)
