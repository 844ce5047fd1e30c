"""A design's account in sentences and tables, worded once for every output."""

from collections.abc import Mapping
from typing import Any

from keyjoint.detail_choice.details import cell_in_words
from keyjoint.detail_choice.quantities import BASIS
from keyjoint_report.appearance.phrases import counted, utilisation_in_digits
from keyjoint_report.plans.marks import detail_letter

# Each heading, with the key of its number and that number's decimals.
AMOUNTS = {
    "Joints": ("joints", 0),
    "Keys": ("keys", 0),
    "Cost of a key": ("cost_per_key", 2),
    "Cost": ("cost", 2),
    "Bars, mm²": ("steel_mm2", 0),
    "Steel, kg": ("steel_kg", 1),
    "Infill, m³": ("infill_m3", 3),
}
_REASONS = {
    "no_strength": "no detail gives it a strength that the method covers",
    "lacks_bars": "it hangs on its keys, and no detail has bars that its filled cores anchor. Give one bars and "
    "core_fill_mm, or set plain_keys = true under [design]",
    "no_load": "it has no load",
    "invalid": "it is invalid with every detail",
}


def with_design(summary: Mapping[str, Any], account: Mapping[str, Any]) -> dict[str, Any]:
    """A job's summary, with the account of its design and the words for that."""
    details = [
        each | {"letter": detail_letter(place), "description": _description(each["columns"])}
        for place, each in enumerate(account["details"])
    ]
    unserved = [each | {"words": _unserved(each)} for each in account["unserved"]]
    words = {"outcome": _outcome(account), "alternatives": _alternatives(account), "quantities_basis": BASIS}
    design = {**account, **words, "details": details, "unserved": unserved}
    return {**summary, "design": design | {"table": _table(design)}}


def _table(design: Mapping[str, Any]) -> list[list[str]]:
    """Headings, a row of text for each detail, and the total."""

    def amounts(of: Mapping[str, Any]) -> list[str]:
        return [_amount(of[key], decimals) if key in of else "" for key, decimals in AMOUNTS.values()]

    rows = [
        [each["letter"], each["name"], *amounts(each), utilisation_in_digits(each["worst_utilisation"])]
        for each in design["details"]
    ]
    return [["", "Detail", *AMOUNTS, "Worst util."], *rows, ["", "Total", *amounts(design), ""]]


def unserved_lines(design: Mapping[str, Any], most: int | None = None) -> list[str]:
    listed = [each["words"] for each in design["unserved"][:most]]
    more = design["unserved_joints"] - len(listed)
    return listed + [f"And {more:,} more: see the column nearest_detail in the results."] * (more > 0)


def _outcome(account: Mapping[str, Any]) -> str:
    limits = account["limits"]
    if not account["joints"]:
        return f"No joint could be designed with the {counted(account['candidates'], 'detail')} of the setup."
    kept = [f"at most {counted(limits['max_details'], 'detail')}"] if limits["max_details"] else []
    kept += [f"one {column} for each {label}" for column, _, label in (tie.partition("=") for tie in limits["same"])]
    kept += [f"a utilisation of at most {limits['max_utilisation']:g}"] * (limits["max_utilisation"] < 1)
    within = f" with {' and '.join(kept)}" * bool(kept)
    found = (
        f"The design uses {len(account['details']):,} of {counted(account['candidates'], 'detail')} for "
        f"{counted(account['joints'], 'joint')}, and costs {_amount(account['cost'], 2)}."
    )
    if account["is_optimal"]:
        return f"{found} That is the least possible{within}."
    return (
        f"{found} It is the best{within} that was found in {limits['time_limit']:g} s: the least possible is at most "
        f"{max(100 * account['gap'], 0.1):.1f}% lower."
    )


def _alternatives(account: Mapping[str, Any]) -> list[str]:
    sentences = []
    for name, words in (("one_more", "One detail more"), ("one_fewer", "One detail fewer")):
        if (other := account[name]) is None:
            continue
        unproved = " The time limit ended that search early." * (not other["is_proved"])
        if other["cost"] is None:
            effect = "cannot serve all these joints" if other["is_proved"] else "gave no design"
        elif other["difference"] == 0:
            effect = "would save nothing" if name == "one_more" else "would cost the same"
        else:
            share = f" ({abs(other['difference']) / account['cost']:.1%})" if account["cost"] else ""
            change = f"{_amount(abs(other['difference']), 2)}{share} {'more' if other['difference'] > 0 else 'less'}"
            effect = f"would cost {_amount(other['cost'], 2)}, which is {change}"
        sentences.append(f"{words} {effect}.{unproved}")
    return sentences


def _unserved(joint: Mapping[str, Any]) -> str:
    name = (joint["id"] or joint["guid"] or f"Result {joint['index']}") + f" on {joint['storey']}" * bool(
        joint["storey"]
    )
    if joint["reason"] == "too_weak":
        return f"{name}: the nearest is {joint['nearest']}, at {utilisation_in_digits(joint['utilisation'])}."
    return f"{name}: {_REASONS[joint['reason']]}. It is shown with {joint['nearest']}."


def _description(columns: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} {cell_in_words(cell)}" for name, cell in columns.items())


def _amount(amount: float, decimals: int) -> str:
    """A small cost keeps its digits."""
    return f"{amount:.3g}" if decimals and 0 < amount < 10.0 ** (1 - decimals) else f"{amount:,.{decimals}f}"
