"""How much a reader takes. Each limit is set by KEYJOINT_ and its name in capitals."""

from pydantic import PositiveInt, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from keyjoint.errors import InputError


class ReadLimits(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="KEYJOINT_", env_ignore_empty=True, frozen=True)

    max_rows: PositiveInt = 5_000_000
    max_files: PositiveInt = 50
    max_design_pairs: PositiveInt = 20_000_000
    max_design_rows: PositiveInt = 1_000_000
    max_columns: PositiveInt = 500
    max_cell_length: PositiveInt = 32_767
    max_json_depth: PositiveInt = 32
    max_unpacked_bytes: PositiveInt = 2_000_000_000
    # What cannot be read in pieces is held in memory, so it has limits of its own.
    max_whole_bytes: PositiveInt = 300_000_000
    max_cells: PositiveInt = 50_000_000
    max_model_bytes: PositiveInt = 500_000_000
    max_combinations: PositiveInt = 100_000
    max_combined_rows: PositiveInt = 20_000_000
    piece_bytes: PositiveInt = 2 * 2**20

    def exceeded(self, limit: str, finding: str, advice: str = "export less") -> InputError:
        """The refusal for going past the limit of that name."""
        return InputError(
            f"{finding}, over the limit of {getattr(self, limit):,}: {advice}, or raise KEYJOINT_{limit.upper()}"
        )

    def require_room_for_whole(self, name: str, size: int) -> None:
        if size > self.max_whole_bytes:
            advice = "split it, or give plain design forces as CSV, which is read in pieces"
            raise self.exceeded("max_whole_bytes", f"{name} must be read whole, and has {size:,} bytes", advice)


def load_limits() -> ReadLimits:
    """From the environment. A bad value is not repeated: it may be a secret in the wrong variable."""
    try:
        return ReadLimits()
    except ValidationError as error:
        variable = f"KEYJOINT_{str(error.errors()[0]['loc'][0]).upper()}"
        raise InputError(f"{variable}: give a whole number above zero") from None
