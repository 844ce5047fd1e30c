"""All that the solver keeps only for programs written for an earlier release. Using any of it warns."""

from keyjoint.deprecated.import_hook import keep_importable
from keyjoint.deprecated.members import restore_members
from keyjoint.deprecated.moves import SOLVER_MOVES

keep_importable("keyjoint", SOLVER_MOVES)
restore_members()
