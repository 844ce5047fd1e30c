"""Results in words, the same wherever they are shown."""

from collections.abc import Mapping
from datetime import UTC
from typing import TYPE_CHECKING, Any

from keyjoint.joint_types import CHECKS, FIXES, JOINT_TYPES, type_named
from keyjoint.judging.warning_rules import CODE_ONLY_PASS, DOUBTED_PASSES, UNCALIBRATED_PASS
from keyjoint.methods import BY_NAME
from keyjoint.options import Options
from keyjoint_report.appearance.palette import CODE_ONLY, OPEN
from keyjoint_schedule.setup.title_block import HEADINGS

if TYPE_CHECKING:
    from keyjoint_report.report import Report
    from keyjoint_schedule.options import JobOptions

NOT_CHECKED = (
    "Not checked: the members beyond the joint, a plank's bearing, the concrete that a moment compresses, torsion, the "
    "shelf above a single row of keys, inclined sections of over-reinforced keys, fire, fatigue and serviceability.",
    "Where a row gives no bar_anchorage_mm, its bars are assumed to be fully anchored on both sides of the root, but "
    "in a plank no further than its core is filled. Hangers and the bars for a moment are assumed to be anchored.",
    "Compression usually helps a key, so it must be the least that is certain to act together with the shear.",
    "The codes' formulas miss whole failure modes.",
)
UNTESTED_RULES = (
    "No laboratory test supports the derived rules for a plank's webs in tension, for a moment, or for a wall's loops "
    "and its count of keys. A maker's declared values are taken as they are given."
)
VALIDATION = (
    "The calibrated method is fitted to 348 published tests of reinforced corbels and short beams, and each of them "
    "clears its design strength by at least 5%. The variational method alone is above the failure load in about a "
    "fifth of them.",
    "None of those tests is a grouted key, a round key, a key without bars or under compression, or several keys in "
    "line, and few are as small as a usual key. Rules marked derived were worked out for keyjoint, and are not "
    "calibrated against tests.",
    UNTESTED_RULES,
    "Against the papers' one table of results, key shear agrees within 1.7% for round keys and is 3 to 8% lower for "
    "square ones. The papers omit four inputs of that table: three were inferred, and the fourth was chosen to fit.",
    "Inner shear and seam shear were compared with finite-element limit analysis, for one concrete and rectangular "
    "keys without bars. Their rules were chosen after seeing those cases.",
    "With two levels of bars, where the lower ones do most of the clamping, the papers' equations can have a second, "
    "lower solution. keyjoint takes it for an artefact and does not use it; no test confirms that.",
    "The codes' formulas and the concrete classes were taken second hand, not from the standards: check them against "
    "your copy before a code decides. SP 63 has not been checked against an independent source.",
)

VERDICT_LABELS = {
    "invalid": "Invalid",
    "not_covered": "Not covered",
    "no_load": "No load",
    "fail": "Fail",
    "pass": "Pass",
}
BY_CODE_ONLY, BY_METHOD_ONLY = "by the code only", "by this method only"
CODE_ONLY_LABEL, METHOD_ONLY_LABEL = f"Pass {BY_CODE_ONLY}", f"Pass {BY_METHOD_ONLY}"
OPEN_LABEL = "Pass, point open"

_NOT_PASSED = {
    "invalid": "invalid",
    "not_covered": "not covered",
    "no_load": "with no load",
    "fail": "failing",
}


def fixes_in_words(result: Mapping[str, Any]) -> list[str]:
    """Each of them, alone, makes the joint pass."""
    return [fix.in_words(result[name]) for name, fix in FIXES.items() if result.get(name) is not None]


def strengths_of_links(result: Mapping[str, Any]) -> dict[str, float]:
    """By field: those of the checks that were made beside the keys, and then of the keys too."""
    checks = {each.field: result[each.field] for each in CHECKS.values() if result.get(each.field) is not None}
    return {"keys_kn": result["keys_kn"], **checks} if checks and result.get("keys_kn") is not None else checks


def untested_checks(result: Mapping[str, Any]) -> str | None:
    """A sentence, for a report that has no room for the limits of the method."""
    joint_type = type_named(result.get("checked_as"))
    made = [check for check in joint_type.checks if result.get(check.field) is not None]
    derived = [*(check.name for check in made if check.source.origin == "derived"), *joint_type.untested_rules]
    return f"No laboratory test supports the derived rules for {', '.join(derived)}." if derived else None


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def method_title(method: str) -> str:
    return BY_NAME[method].title


def mode_title(mode: str) -> str:
    return mode.replace("_", " ").capitalize()


def is_doubted_pass(result: Mapping[str, Any]) -> bool:
    return any(code in (result["warnings"] or ()) for code in DOUBTED_PASSES)


def doubt_label(options: Options | None) -> str:
    """The verdict's label for a pass that one of the plasticity methods does not share."""
    return f"Pass {doubt_in_words(options)}"


def doubt_in_words(options: Options | None) -> str:
    is_by_codes = options is None or not any(BY_NAME[name].modes for name in options.method)
    return BY_CODE_ONLY if is_by_codes else BY_METHOD_ONLY


def tone_of_result(result: Mapping[str, Any]) -> str:
    """The verdict, unless it is a pass that is doubted or has a point open."""
    if is_doubted_pass(result):
        return CODE_ONLY
    return OPEN if result["verdict"] == "pass" and result.get("open_points") else result["verdict"]


def tone_labels(options: Options) -> dict[str, str]:
    return VERDICT_LABELS | {CODE_ONLY: doubt_label(options), OPEN: OPEN_LABEL}


def label_of_result(result: Mapping[str, Any], options: Options) -> str:
    return OPEN_LABEL if tone_of_result(result) == OPEN else verdict_label(result, options)


def verdict_label(result: Mapping[str, Any], options: Options | None = None) -> str:
    return doubt_label(options) if is_doubted_pass(result) else VERDICT_LABELS[result["verdict"]]


def utilisation_in_digits(used: float) -> str:
    """Three decimals, rounded so that a failure never reads as 1.000."""
    return f"{max(used, 1.001) if used > 1 else used:.3f}" if used < 1000 else "over 1000"


def is_all_clear(summary: Mapping[str, Any]) -> bool:
    return tone_of_outcome(summary) == "pass"


def tone_of_outcome(summary: Mapping[str, Any]) -> str:
    """The headline's colour: that of a pass only where every row passes beyond doubt, and no point is open."""
    if not 0 < summary["counts"]["pass"] == summary["total"] or any(map(summary["warnings"].get, DOUBTED_PASSES)):
        return "fail"
    return OPEN if summary.get("open_points") else "pass"


def outcome_in_words(summary: Mapping[str, Any]) -> str:
    total, counts = summary["total"], summary["counts"]
    reasons = [f"{counts[verdict]:,} {words}" for verdict, words in _NOT_PASSED.items() if counts[verdict]]
    if not total:
        return "The schedule has no rows."
    sentence = f"All {total:,} rows pass." if total > 1 else "The one row passes."
    others = total - counts["pass"]
    if 0 < others == counts["fail"]:
        sentence = f"{others:,} of {counted(total, 'row')} {'fails' if others == 1 else 'fail'}."
    elif others:
        sentence = (
            f"{others:,} of {counted(total, 'row')} {'does' if others == 1 else 'do'} not pass: {', '.join(reasons)}."
        )
    if points := len(summary.get("open_points", ())):
        if others:
            sentence += f" {counted(points, 'point')} {'is' if points == 1 else 'are'} open."
        else:
            sentence = (
                f"{counted(total, 'row')} {'passes' if total == 1 else 'pass'}, with {counted(points, 'point')} open."
            )
    if rows := summary["warnings"].get(CODE_ONLY_PASS):
        sentence += f" The variational method fails or does not cover {counted(rows, 'row')} among the passes."
    if rows := summary["warnings"].get(UNCALIBRATED_PASS):
        sentence += (
            f" The calibrated method, which tests support, fails or does not cover {counted(rows, 'row')} among the "
            "passes."
        )
    return sentence


def options_in_words(options: Options) -> dict[str, str]:
    """The method, and each option that changes a number."""
    methods = "; ".join(map(method_title, options.method))
    factors = f"αcc {options.alpha_cc:g}, αct {options.alpha_ct:g}, γc {options.gamma_c:g}"
    methods = methods if len(options.method) == 1 else f"The lowest of: {methods}"
    for name, joint_type in JOINT_TYPES.items():
        if options.type_methods and joint_type.added_methods:
            methods += f". For a {name}, also {'; '.join(map(method_title, joint_type.added_methods))}"
    described = {
        "Method": methods,
        "Concrete classes": f"EN 1992-1-1, with {factors}" if options.basis == "en" else "DBN V.2.6-98",
        "Other factors": f"Model factor {options.gamma_model:g}; ktc {options.k_tc:g} in EN 1992-1-1:2023",
        "Lightweight classes": f"Also αlcc {options.alpha_lcc:g}, αlct {options.alpha_lct:g}",
        "Load": "Dynamic, which lowers the codes' cohesion" if options.dynamic else "Static",
    }
    if options.coefficients:
        described["Coefficients"] = ", ".join(f"{name} = {value:g}" for name, value in options.coefficients.items())
    return described


def title_block(options: "JobOptions") -> dict[str, str]:
    return {HEADINGS[key]: fact for key, fact in options.reading.parsed_setup.title_block.items()}


def job_in_words(report: "Report") -> dict[str, str]:
    """What was checked, when, how and by which solver."""
    moment = report.checked_at.astimezone(UTC) if report.checked_at.tzinfo else report.checked_at
    digests = {"Its SHA-256": report.input_sha256, "SHA-256 of the forces": report.forces_sha256}
    if report.sha256_by_file:
        digests = {f"SHA-256 of {name}": digest for name, digest in report.sha256_by_file.items()}
    return {
        "Date": f"{moment:%Y-%m-%d %H:%M} UTC",
        **options_in_words(report.options.solving),
        "Solver": f"keyjoint {report.solver_version}",
        "Schedule": report.schedule_name,
        **{name: digest for name, digest in digests.items() if digest},
    }
