"""A design's account in sentences and tables, worded once for every output."""

import math
from collections.abc import Mapping
from typing import Any

from keyjoint.detail_choice.details import cell_in_words
from keyjoint.detail_choice.limits import Limits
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
_MOST_NAMED = 10
_REASONS = {
    "no_strength": "no detail gives it a strength that the method covers",
    "lacks_bars": "it hangs on its keys, and no detail has bars that its filled cores anchor. Give one bars and "
    "core_fill_mm, or set plain_keys = true under [design]",
    "no_detail": "no detail is meant for it, by its where and its joint_type. Add one, or lock the joint",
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
    bare = account.get("joints_needing_none")
    needing_none = f" Ends that only bear need no detail, and get none: {bare:,}." if bare else ""
    words = {
        "outcome": _outcome(account) + needing_none,
        "alternatives": _alternatives(account),
        "quantities_basis": BASIS,
    }
    design = {**account, **words, "details": details, "unserved": unserved}
    return {**summary, "design": design | {"table": _table(design)}}


def _table(design: Mapping[str, Any]) -> list[list[str]]:
    """Headings, a row of text for each detail, and the total."""

    def amounts(of: Mapping[str, Any]) -> list[str]:
        return [_amount(of[key], decimals) if of.get(key) is not None else "" for key, decimals in AMOUNTS.values()]

    def worst(used: float | None) -> str:
        return "none" if used is None else utilisation_in_digits(used)

    rows = [
        [each["letter"], each["name"], *amounts(each), worst(each["worst_utilisation"])] for each in design["details"]
    ]
    return [["", "Detail", *AMOUNTS, "Worst util."], *rows, ["", "Total", *amounts(design), ""]]


def unserved_lines(design: Mapping[str, Any], most: int | None = None) -> list[str]:
    listed = [each["words"] for each in design["unserved"][:most]]
    more = design["unserved_joints"] - len(listed)
    return [*listed, f"And {more:,} more: see the results whose detail is empty."] if more > 0 else listed


def _outcome(account: Mapping[str, Any]) -> str:
    limits, since = Limits.from_mapping(account["limits"]), account.get("since")
    if not account["joints"]:
        if account.get("joints_needing_none") and not account["unserved_joints"]:
            return "No joint that could be designed needs a detail."
        if account.get("locked_joints") and not account["unserved_joints"]:
            return "Every joint is locked, so there was nothing to design."
        return f"No joint could be designed with the {counted(account['candidates'], 'detail')} of the setup."
    kept = [f"at most {counted(limits.most_details, 'detail')}"] if limits.most_details else []
    kept += [f"at most {counted(most, 'detail')} for {kind}" for kind, most in limits.most_for_kinds.items()]
    kept += [f"one {column} for each {label}" for column, label in limits.ties]
    kept += [f"a utilisation of at most {limits.max_utilisation:g}"] if limits.max_utilisation < 1 else []
    within = f" with {_all_of(kept)}" if kept else ""
    lacking = sum(each["cost_per_key"] is None for each in account["details"])
    used = f"{len(account['details']) - lacking:,} of {counted(account['candidates'], 'detail')}"
    used += f", and {lacking:,} that the setup lacks," if lacking else ""
    found = (
        f"The design uses {used} for {counted(account['joints'], 'joint')}, and costs {_amount(account['cost'], 2)}."
    )
    if account["is_optimal"] and since:
        return f"{found} It changes as few joints as it can{within}, and is the cheapest that does."
    if account["is_optimal"]:
        return f"{found} That is the least possible{within}."
    least = "with as few changes, the least possible" if since else "the least possible"
    return (
        f"{found} It is the best{within} that was found in {limits.time_limit:g} s: {least} is at most "
        f"{max(math.ceil(1000 * account['gap']), 1) / 10:.1f}% lower."
    )


def _all_of(phrases: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(phrases[:-1]), phrases[-1])))


def _alternatives(account: Mapping[str, Any]) -> list[str]:
    others = {"one detail more": account["one_more"], "one detail fewer": account["one_fewer"]}
    sentences = [_alternative(words, other, account["cost"]) for words, other in others.items() if other]
    return [*_locked(account), *_since(account), *sentences]


def _alternative(words: str, other: Mapping[str, Any], cost: float) -> str:
    """What was not proved is given as what was found."""
    if other["is_proved"]:
        if other["cost"] is None:
            return f"{words.capitalize()} cannot serve all these joints."
        if other["difference"] == 0:
            return f"{words.capitalize()} would {'save nothing' if 'more' in words else 'cost the same'}."
        return f"{words.capitalize()} would cost {_against(other['cost'], other['difference'], cost)}."
    if other["cost"] is None or other["difference"] == 0:
        found = "no design" if other["cost"] is None else "no cheaper design"
        return f"With {words}, {found} was found within the time limit, but there may be one."
    best = _against(other["cost"], other["difference"], cost)
    return f"With {words}, the best design found costs {best}; there may be a cheaper one."


def _against(other: float, difference: float, cost: float) -> str:
    share = f" ({abs(difference) / cost:.1%})" if cost else ""
    return f"{_amount(other, 2)}, which is {_amount(abs(difference), 2)}{share} {'more' if difference > 0 else 'less'}"


def _locked(account: Mapping[str, Any]) -> list[str]:
    if not account.get("locked_joints"):
        return []
    sentences = [f"Locked, and only checked: {counted(account['locked_joints'], 'joint')}."]
    if unnamed := account.get("locked_unnamed_joints"):
        sentences[0] += f" The limits, the cost and the quantities leave out {unnamed:,} whose cells are no detail's."
    lists = {
        "Locked joints that do not pass": ("locked_failing_joints", False),
        "Locked joints that pass, but above max_utilisation": ("locked_over_limit_joints", True),
    }
    for words, (key, passes) in lists.items():
        names = [
            _name(each) + ("" if each["utilisation"] is None else f" at {utilisation_in_digits(each['utilisation'])}")
            for each in account["locked_over"]
            if passes == (each["utilisation"] is not None and each["utilisation"] <= 1)
        ]
        sentences += [f"{words}: {_listed(names, account[key])}."] if account[key] else []
    return sentences


def _since(account: Mapping[str, Any]) -> list[str]:
    if not (since := account.get("since")):
        return []
    changed, extra = since["changed_joints"], since["extra_cost"]
    counts = f"{counted(since['kept_joints'], 'joint')} kept and {changed:,} changed"
    if changed:
        counts += ", the fewest possible" if since["is_fewest"] else ", the fewest found within the time limit"
    new = f"; {since['new_joints']:,} had no detail before" if since["new_joints"] else ""
    new += f"; {dropped:,} lost a detail and got none" if (dropped := since.get("dropped_joints")) else ""
    names = [f"{_name(each)} from {each['earlier']} to {each['detail']}" for each in since["changed"]]
    fresh = "A fresh design would cost" if since["is_fresh_proved"] else "The best fresh design found costs"
    effect = f"{_amount(since['fresh_cost'], 2)}, so keeping the earlier details costs {_amount(extra, 2)} more"
    return [
        f"Against the earlier design: {counts}{new}.",
        *([f"Changed: {_listed(names, changed)}."] if changed else []),
        f"{fresh} {effect if extra else 'the same'}.",
    ]


def _listed(names: list[str], count: int) -> str:
    shown = names[:_MOST_NAMED]
    more = f" and {count - len(shown):,} more" if count > len(shown) else ""
    return "; ".join(shown) + more if shown else f"{count:,}"


def _name(joint: Mapping[str, Any]) -> str:
    mark = joint["id"] or joint["guid"] or f"Result {joint['index']}"
    return f"{mark} on {joint['storey']}" if joint["storey"] else mark


def _unserved(joint: Mapping[str, Any]) -> str:
    if joint["reason"] == "too_weak":
        return f"{_name(joint)}: the nearest is {joint['nearest']}, at {utilisation_in_digits(joint['utilisation'])}."
    shown = f"with {joint['nearest']}" if joint["nearest"] else "as it was given"
    return f"{_name(joint)}: {_REASONS[joint['reason']]}. It is shown {shown}."


def _description(columns: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} {cell_in_words(cell)}" for name, cell in columns.items())


def _amount(amount: float, decimals: int) -> str:
    """A small cost keeps its digits."""
    return f"{amount:.3g}" if decimals and 0 < amount < 10.0 ** (1 - decimals) else f"{amount:,.{decimals}f}"
