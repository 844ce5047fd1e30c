"""Which of a job's results are wanted, and in what order."""

from dataclasses import dataclass, fields

LABEL_FILTERS = ("verdict", "failure_mode", "storey", "kind", "id", "guid", "load_case")
LABEL_SORTS = ("verdict", "failure_mode", "storey", "kind", "id", "load_case")
NUMBER_SORTS = ("utilisation", "strength_kn")
SORTS = tuple(sign + name for name in ("index", "row", *NUMBER_SORTS, *LABEL_SORTS) for sign in ("", "-"))


@dataclass(frozen=True)
class Selection:
    """A result must meet every filter, and any one of a filter's values. An empty text stands for no label."""

    verdict: tuple[str, ...] = ()
    failure_mode: tuple[str, ...] = ()
    storey: tuple[str, ...] = ()
    kind: tuple[str, ...] = ()
    id: tuple[str, ...] = ()
    guid: tuple[str, ...] = ()
    load_case: tuple[str, ...] = ()
    warning: tuple[str, ...] = ()
    min_utilisation: float | None = None
    max_utilisation: float | None = None
    joint_index: int | None = None
    governing: bool = False
    sort: str = "index"
    open_point: tuple[str, ...] = ()
    joint_type: tuple[str, ...] = ()
    detail: tuple[str, ...] = ()
    id_contains: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in (*LABEL_FILTERS, "warning", "open_point", "joint_type", "detail", "id_contains"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    @property
    def given(self) -> dict[str, object]:
        """What differs from the defaults, as JSON has it."""
        values = {
            each.name: getattr(self, each.name) for each in fields(self) if getattr(self, each.name) != each.default
        }
        return {name: list(value) if isinstance(value, tuple) else value for name, value in values.items()}

    @property
    def in_words(self) -> str | None:
        phrases = [
            f"{name} = {' or '.join(value) if isinstance(value, list) else str(value).lower()}"
            for name, value in self.given.items()
            if name != "sort"
        ]
        return "; ".join(phrases) or None
