"""Why a reading in pieces may be broken off. Neither is the user's fault."""


class ReadAgainError(Exception):
    """Earlier pieces were read on an assumption that has proved wrong. The next reading knows better."""


class NeedsWholeError(Exception):
    """These files cannot be read in pieces, or are too small for it to pay: use `read_schedule`."""
