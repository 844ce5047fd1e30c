"""Units as they are written in headers, in a units row and in cells."""

import math
import re
from dataclasses import dataclass, field
from functools import lru_cache

from keyjoint_schedule.cells.spelling import folded

MM_PER_INCH = 25.4
PER_METRE, MOMENT = "kN/m", "kNm"
_KN_PER_KGF = 9.80665e-3
_KN_PER_LBF = 4.4482216152605e-3

# Each of our units, and the spellings of what converts to it. A plain "ton" is left out: there are three of them.
_SPELLINGS: dict[str, dict[str, float]] = {
    "mm": {
        "mm мм millimetre millimetres millimeter millimeters": 1,
        "cm см centimetre centimetres centimeter centimeters": 10,
        "dm дм": 100,
        "m м metre metres meter meters": 1000,
        "in inch inches \" '' дюйм дюйма дюймы дюймов дюйми": MM_PER_INCH,
        "ft foot feet ' фут фута футы футов фути": 304.8,
    },
    "kN": {
        "n н newton newtons": 1e-3,
        "dan дан": 1e-2,
        "kn кн kilonewton kilonewtons": 1,
        "mn мн meganewton meganewtons": 1000,
        "kgf kg kp кгс кг": _KN_PER_KGF,
        "tf t tonf tonnef tonne tonnes tonneforce mton тс т": 9.80665,
        "lbf lb lbs фунт фунтс": _KN_PER_LBF,
        "kip kips kipf klbf k кип": 4.4482216152605,
    },
    "MPa": {
        "pa па": 1e-6,
        "kpa кпа": 1e-3,
        "mpa мпа": 1,
        "gpa гпа": 1000,
        "psi": 1e3 * _KN_PER_LBF / MM_PER_INCH**2,
        "ksi": 1e6 * _KN_PER_LBF / MM_PER_INCH**2,
        "psf": 1e3 * _KN_PER_LBF / 304.8**2,
        "ksf": 1e6 * _KN_PER_LBF / 304.8**2,
    },
    PER_METRE: {"plf": _KN_PER_LBF / 0.3048, "klf": 1e3 * _KN_PER_LBF / 0.3048},
    "kg/m3": {
        "kg/m3 kg/m^3 kgm3 кг/м3 kg/cum кг/кубм": 1,
        "t/m3 t/m^3 т/м3 g/cm3 г/см3 kg/dm3 kg/l": 1000,
        "pcf lb/ft3 lb/ft^3 lb/cuft": 0.45359237 / 0.3048**3,
    },
    "mm2": {"sf": 304.8**2},
    "deg": {"deg degree degrees ° o град градус градусы градусов": 1, "rad radian radians рад": 180 / math.pi},
    "": {"% percent": 0.01},
}
_SIMPLE = {
    folded(spelling): (base, factor)
    for base, units in _SPELLINGS.items()
    for spellings, factor in units.items()
    for spelling in spellings.split()
}
# What stands where a unit would, and states none. Feet and inches carry their own marks in each cell.
_NO_UNIT = "text unitless none class grade ratio fraction no nr pc pcs ea qty шт ftin feetandinches required optional"
_NO_UNIT_WORDS = {"", *folded(_NO_UNIT).split()}
_SQUARE = re.compile(folded(r"(?:square|sq|кв)(.+)|(.+?)(?:\^?2|кв)"))
_PER = re.compile(folded(r"[\s_](?:per|на)[\s_]"))
_RUNNING_METRE = set(folded("lm ml rm mb m' mrun пм мп погм мпог").split())
_TIMES = re.compile(r"[\s._·⋅*×-]+")
_PRIMES = str.maketrans("′’″”", "''\"\"")
_AROUND = " \t\r\n\xa0_,:;()[]{}<>"
EXAMPLES = {"mm": "mm, cm, m, in or ft", "mm2": "mm2, cm2, m2 or in2", "kN": "kN, N, MN, tf or kip"} | {
    PER_METRE: "kN/m, tf/m or kip/ft",
    MOMENT: "kNm, Nmm, tf·m or kip-ft",
    "MPa": "MPa, kPa, kgf/cm2 or psi",
    "kg/m3": "kg/m3, t/m3 or pcf",
    "deg": "deg or rad",
    "": "no unit",
}


@dataclass(frozen=True)
class Unit:
    """`factor` times a number in this unit is that number in `base`, one of our own units."""

    base: str
    factor: float
    name: str = field(default="", compare=False)

    def suits(self, base: str) -> bool:
        """Whether a column in that unit of ours may be given in this one. A force may be given for each metre."""
        return self.base == base or (self.base, base) == (PER_METRE, "kN")


@lru_cache(maxsize=1024)
def unit_of(text: str) -> Unit | None:
    """Reads `kN`, `(kN)`, `[кН]`, `in mm`, `N/mm²` and the like."""
    name = re.sub(r"^(?:in|в)[\s_]+(?=\w)", "", text.strip(_AROUND), flags=re.IGNORECASE)
    key = _TIMES.sub("", _PER.sub("/", folded(name.translate(_PRIMES))))
    force, _, extent = key.partition("/")
    found = _plain(key) or _spread(_plain(force), _plain("m" if extent in _RUNNING_METRE else extent))
    if not found and len(moments := _moments(name)) == 1:
        found = MOMENT, moments.pop()
    return Unit(found[0], float(f"{found[1]:.15g}"), name) if found else None


def states_no_unit(text: str) -> bool:
    return re.sub(r"[\s.*?#–—-]", "", folded(text.strip(_AROUND))).strip(_AROUND) in _NO_UNIT_WORDS


def _plain(key: str) -> tuple[str, float] | None:
    if key in _SIMPLE:
        return _SIMPLE[key]
    square = _SQUARE.fullmatch(key)
    side = _SIMPLE.get(square[1] or square[2]) if square else None
    return ("mm2", side[1] ** 2) if side and side[0] == "mm" else None


def _spread(force: tuple[str, float] | None, extent: tuple[str, float] | None) -> tuple[str, float] | None:
    """A force over an area or over a length."""
    if force and extent and force[0] == "kN" and extent[0] in ("mm2", "mm"):
        return "MPa" if extent[0] == "mm2" else PER_METRE, 1000 * force[1] / extent[1]
    return None


def _moments(name: str) -> set[float]:
    """Each reading as a force times a length, in kNm. With no sign between them, тсм may be т·см or тс·м."""
    parts = _TIMES.split(folded(name).strip("."))
    key = "".join(parts)
    halves = [parts] if len(parts) == 2 else [(key[:cut], key[cut:]) for cut in range(1, min(len(key), 20))]
    pairs = [(_SIMPLE[one], _SIMPLE[other]) for one, other in halves if one in _SIMPLE and other in _SIMPLE]
    return {one[1] * other[1] / 1000 for one, other in pairs if {one[0], other[0]} == {"kN", "mm"}}


def is_moment_unit(text: str) -> bool:
    """Such as kNm, kip-ft or тс·м, also for each metre."""
    name = text.strip(_AROUND).partition("/")[0]
    return not _plain(_TIMES.sub("", folded(name))) and bool(_moments(name))
