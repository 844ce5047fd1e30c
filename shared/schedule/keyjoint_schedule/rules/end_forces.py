"""One end's shear and moment from its plank's loads, by EN 1990, equation 6.10, with the sums that its sheet prints.

The part of a load that relieves the end counts at gamma_g_inf if it is permanent, and not at all if it is variable.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from keyjoint_schedule.rules import BEARING, TRIMMER
from keyjoint_schedule.rules.influence import Shares, centre_of, over_area, share_of_volume, shares
from keyjoint_schedule.rules.plank_loads import Load, figure
from keyjoint_schedule.rules.statics import Statics
from keyjoint_schedule.setup.actions import Factors

_MOST_NAMED = 5
LEFT_OUT = "Left out, for want of a weight: "
ASSUMES = "Assumed: the plank "
ASSUMED = (
    f"{ASSUMES}is simply supported, evenly loaded and hangs on its keys, "
    "with no line loads, openings or diaphragm forces"
)


@dataclass(frozen=True)
class Case:
    name: str
    shear_kn: float
    loads: str  # how the end's loads were found
    terms: str  # their factored sum
    assumed: str = ASSUMED
    moment_knm: float = 0.0
    moment_terms: str = ""

    @property
    def load_sum(self) -> str:
        moment = f"; moment_knm = {self.moment_terms} = {figure(self.moment_knm)}" if self.moment_terms else ""
        return f"{self.loads}; shear_kn = {self.terms} = {figure(self.shear_kn)}{moment}; {self.assumed}"


class Floor(NamedTuple):
    """A plank's even loads."""

    area: float
    weight: float  # in kN
    weighed: str
    is_weight_sure: bool  # a solid model is heavier than the real plank, so its weight must not hold an end down
    finishes: float  # in kPa
    imposed: float
    is_by_volume: bool = False


class Sum(NamedTuple):
    value: float
    words: str


class EndLoads:
    """`share` is that of an even load on a simply supported plank. With no statics, the plank is taken to be one."""

    def __init__(
        self,
        floor: Floor,
        others: Sequence[Load],
        statics: Statics | None,
        support: int,
        share: float | None,
        unweighed: Sequence[str] = (),
    ) -> None:
        self._unweighed = list(dict.fromkeys(unweighed))
        self._floor, self._others, self._statics, self._support = floor, others, statics, support
        even = over_area(statics, statics.outline) if statics else []
        if statics is None or (statics.is_simple and share is not None):
            most = share or 0
            if statics and floor.is_by_volume:
                # The floor's load and the plank's weight act at different places, and the worse one counts.
                moved = share_of_volume(statics, support) - shares(statics, support, even)[0].pressing
                most += max(round(moved, 3), 0)
            self._shares = [(Shares(most, 0), Shares(share or 0, 0))]
        else:
            self._shares = [shares(statics, support, even)]
        self._shares += [shares(statics, support, load.spread) for load in others if statics]
        self._places = [centre_of(even), *(centre_of(load.spread) for load in others)]
        finishes = f"{floor.finishes:g} kPa × {floor.area:g} m²"
        whole = Sum(floor.weight + floor.finishes * floor.area, f"({figure(floor.weight)} kN + {finishes})")
        self._permanent = [whole, *(_kn(load.permanent) for load in others)]
        self._least = [
            whole if floor.is_weight_sure else Sum(floor.finishes * floor.area, finishes),
            *(_kn(load.least) for load in others),
        ]
        imposed = Sum(floor.imposed * floor.area, f"{floor.imposed:g} kPa × {floor.area:g} m²")
        self._variable = [imposed, *(_kn(load.variable) for load in others)]

    def passed_on(self) -> tuple[float, float, float]:
        """For a trimmer: the most that is permanent, the most that is variable, and the least that is permanent."""
        most, least = ([each[place] for each in self._shares] for place in (0, 1))
        permanent = _sum(self._permanent, [each.pressing for each in most]).value
        sure = (
            _sum(self._least, [each.pressing for each in least]).value
            - _sum(self._permanent, [each.lifting for each in least]).value
        )
        return permanent, _sum(self._variable, [each.pressing for each in most]).value, max(sure, 0)

    def heaviest(self, factors: Factors, support: str | None, psi0: float = 1) -> Case:
        pressing, lifting = zip(*(each[0] for each in self._shares), strict=True)
        gamma_q = round(factors.gamma_q * psi0, 6)
        parts = [
            ("Permanent", factors.gamma_g, _sum(self._permanent, pressing)),
            ("Variable", gamma_q, _sum(self._variable, pressing)),
            *([("Relief", -factors.gamma_g_inf, _sum(self._least, lifting))] if any(lifting) else []),
        ]
        turning = [(factors.gamma_g, self._permanent), (gamma_q, self._variable)]
        return self._case(f"{factors.gamma_g:g} Permanent + {gamma_q:g} Variable", parts, turning, support, 0)

    def lightest(self, factors: Factors, support: str | None) -> Case:
        pressing, lifting = zip(*(each[1] for each in self._shares), strict=True)
        held = "Permanent" if self._floor.is_weight_sure else "Permanent, without self weight"
        parts = [(held, factors.gamma_g_inf, _sum(self._least, pressing))]
        name = f"{factors.gamma_g_inf:g} Permanent"
        if any(lifting):
            name += f" - {factors.gamma_g:g} Permanent - {factors.gamma_q:g} Variable"
            parts += [
                ("Permanent that lifts", -factors.gamma_g, _sum(self._permanent, lifting)),
                ("Variable that lifts", -factors.gamma_q, _sum(self._variable, lifting)),
            ]
        return self._case(name, parts, [(factors.gamma_g_inf, self._least)], support, 1)

    def _case(
        self,
        name: str,
        parts: list[tuple[str, float, Sum]],
        turning: list[tuple[float, list[Sum]]],
        support: str | None,
        bound: int,
    ) -> Case:
        lines = [f"Self weight = {self._floor.weighed} = {figure(self._floor.weight)} kN", *self._listed(bound)]
        lines += [f"{title} = {each.words} = {figure(each.value)} kN" for title, _, each in parts]
        moments = []
        if self._statics and self._statics.is_cantilever:
            moments = [(factor, _sum(sizes, self._arms(), " m")) for factor, sizes in turning]
            lines += [
                f"{title} moment = {each.words} = {figure(each.value)} kNm"
                for title, (_, each) in zip(("Permanent", "Variable"), moments, strict=False)
            ]
        shear, terms = _factored([(factor, each) for _, factor, each in parts])
        return Case(name, shear, "; ".join(lines), terms, self._assumed(support), *_factored(moments))

    def _arms(self) -> list[float]:
        assert self._statics is not None
        at = self._statics.supports[self._support]
        arms = [abs(place - at) for place in self._places]
        return [max(arms[0], abs(self._statics.weight_at - at)) if self._statics.is_cantilever else arms[0], *arms[1:]]

    def _listed(self, bound: int) -> list[str]:
        if self._statics is None:
            return []
        lines = []
        for load, arm, both in zip((None, *self._others), self._arms(), self._shares, strict=True):
            pressing, lifting = both[bound]
            sizes = [] if load is None else [(load.permanent, "permanent"), (load.variable, "variable")]
            size = " and ".join(f"{figure(kn)} kN {kind}" for kn, kind in sizes if kn) or "0 kN"
            what = "The even loads" if load is None else f"{_plain(load.words)}: {size}"
            lifts = f", and {lifting:.3g} lifts this end" if lifting else ""
            lines.append(f"{what}, with a lever arm of {figure(arm)} m about this end: share {pressing:.3g}{lifts}")
        return lines

    def _assumed(self, support: str | None) -> str:
        if (statics := self._statics) is None:
            return (
                ASSUMED
                if support not in (BEARING, TRIMMER)
                else ASSUMED.replace("hangs on its keys", f"lies on a {support}")
            )
        spans = " and ".join(figure(b - a) for a, b in zip(statics.supports, statics.supports[1:], strict=False))
        alongs = [x for x, _ in statics.outline]
        beyond = [statics.supports[0] - min(alongs), max(alongs) - statics.supports[-1]]
        if statics.is_cantilever:
            system = f"is a cantilever of {figure(max(beyond))} m"
        elif len(statics.supports) == 2:
            system = f"is simply supported over {spans} m"
        else:
            system = f"has {len(statics.supports)} supports, with spans of {spans} m, and each load takes the "
            system += "share that is safe for this end: the worse of a continuous plank and one that is hinged"
        for length, overhangs in zip(beyond, statics.overhangs, strict=True):
            system += f", with an overhang of {figure(length)} m" if overhangs and not statics.is_cantilever else ""
        holder = _plain(statics.holder or "")
        held = {BEARING: f"lies on {holder or 'a bearing'}", TRIMMER: f"lies on the trimmer {holder}".strip()}
        hung = (
            f"hangs on its keys in {holder}" if holder else "hangs on its keys, though the model shows no support here"
        )
        others = "no loads but those above" if self._others or self._unweighed else "no line loads"
        left_out = f". {LEFT_OUT}{_plain(', '.join(self._unweighed[:_MOST_NAMED]))}" if self._unweighed else ""
        end = held.get(support or "", hung)
        return f"{ASSUMES}{system}. This end {end}. There are {others}, and no diaphragm forces{left_out}"


def _kn(value: float) -> Sum:
    return Sum(value, f"{figure(value)} kN")


def _sum(sizes: Sequence[Sum], parts: Sequence[float], unit: str = "") -> Sum:
    """The even load is shown even where it is nothing."""
    terms = [
        (part, size)
        for place, (part, size) in enumerate(zip(parts, sizes, strict=True))
        if not place or (part and size.value)
    ]
    return Sum(
        sum(part * size.value for part, size in terms),
        " + ".join(f"{part:.4g}{unit} × {size.words}" for part, size in terms),
    )


def _factored(parts: Sequence[tuple[float, Sum]]) -> tuple[float, str]:
    terms = " ".join(f"{'−' if factor < 0 else '+'} {abs(factor):g} × {figure(each.value)}" for factor, each in parts)
    return round(sum(factor * each.value for factor, each in parts), 6), terms.removeprefix("+ ")


def _plain(words: str) -> str:
    """A semicolon ends a line of the sheet."""
    return words.replace(";", ",")
