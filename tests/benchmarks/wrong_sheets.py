"""How well wrong sheets are diagnosed: `python -m tests.benchmarks.wrong_sheets [FOLDER …] [--list]`.

A folder has `sheets.json`, as `tests/data/wrong-sheets/README.md` describes. Specs are beside it or in `specs/`.

The rule. A hint is the slip ids on one mark. It is right if one of them counts, by `NAMES`, for a kind of error that
the sheet has, and wrong otherwise, so every hint on a sheet with only a slip of arithmetic is wrong. An id
counts for a kind if its advice sends the student to the line that has the error. An author's own `mistake` counts
for any kind but arithmetic and copying. A single error is named if the hint on its `first_wrong` answer is right.
"""

import json
import random
import re
import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from grader.grading.marking import mark_problem
from grader.grading.marks import Policy
from grader.language.compiler import load_problem
from grader.language.solution import solve
from tests.benchmarks.diagnosis import Tally
from tests.support import ROOT, SPECS

FOLDERS = ROOT / "tests" / "data" / "wrong-sheets"
UNNAMEABLE = {"transcription", "arithmetic"}
_GUESSES = 40  # for each ask

# Each word is a pattern for a whole id.
NAMES = {
    "load-omitted": r"""(load|term|heat|thermal|thrust|preload|pressure|collar|misfit|settlement|initial_tension|primary
        |secondary|friction_moment|shaft_mass)_left_out one_plane one_moment""",
    "moment-arm": r"moment_arm wrong_quantity arm_.* q_arm_to_cut centroid_from_other_edge resultant_place",
    "sign-term": r"term_sign .*_reversed (poisson|curvature|deviation|train_value)_sign hole_added tensions_.*",
    "sign-answer": r"wrong_sign",
    "sin-cos": r"""sine_for_.* not_resolved component_for_force moment_components_swapped radial_axial_swapped
        seam_angle normal_for_transverse""",
    "unit-prefix": r"unit_factor velocity_unit wire_constant_units",
    "unit-ft-in": r"unit_factor velocity_unit",
    "d-for-r": r"diameter_for_radius radius_for_diameter depth_for_c diametral_for_radial.* radial_for_diametral",
    "dist-resultant": r"resultant_size",
    "dist-centroid": r"resultant_place moment_arm",
    "internal-load": r"wrong_quantity other_section load_not_shared whole_load_on_bolt half_load_on_plate",
    "power": r"wrong_power wrong_life_exponent",
    "half": r"""wrong_factor .*half_.* whole_(crack_length|key_height|thread_angle) enclosed_area_not_doubled
        hoop_longitudinal_swapped cylinder_for_sphere range_for_amplitude work_of_a_steady_force
        .*_(single|double)_shear""",
    "I-J": r"i_for_j j_for_i",
    "bh-swap": r"sides_swapped inertias_swapped strong_axis quantities_swapped",
    "deg-rad": r"radians_for_degrees",
    "mass-weight": r"mass_for_weight",
    "reactions-swapped": r"reactions_swapped",
    "couple": r"load_left_out term_left_out moment_arm",
    "Mmax-location": r"other_section nearer_fibre q_at_neutral_axis inner_outer_swapped shear_at_surface",
    "wrong-formula": r"""wrong_factor hoop_longitudinal_swapped cylinder_for_sphere thin_for_thick open_closed_swapped
        euler_for_johnson end_conditions?_left_out straight_beam
        other_(pressure_theory|spring_ends|weld_combination|radius)
        middle_for_centroid centroids_averaged stiffnesses_added curvature_left_out raising_lowering_swapped
        members_share_for_bolts yield_and_load_factors_swapped load_line_from_origin""",
    "stress-omitted": r"""(term|axial|bending|torsion|transverse|mean|pressure|primary|secondary|poisson|lateral_stress
        |preload|thermal)_left_out""",
    "hollow": r"tube_as_solid hole_added term_left_out gross_for_net.*",
    "wrong-property": r"""wrong_quantity quantities_swapped e_for_g (ultimate|yield)_for_.*
        .*_for_.*_(strength|diameter|coils)
        other_radius pitch_for_lead sy_for_half_sy""",
    "indeterminate": r"gap_left_out stiffnesses_added reactions_swapped one_body_rigid rigid_shaft",
    "wrong-area": r""".*_area .*_(single|double)_shear wrong_quantity wrong_factor leg_for_throat .*_miscounted
        wider_side_of_joint one_tearout_plane load_not_shared gross_for_net""",
    "parallel-axis": r"parallel_axis_left_out own_inertia_left_out arm_from_datum term_left_out",
    "kt-kf": r"k[tf]_.* factor_left_out curvature_left_out",
    "marin": r"""marin_factor_left_out uncorrected_endurance_limit other_edition no_equivalent_diameter factor_left_out
        reliability_left_out""",
    "two-theta": r"double_angle",
    "principal-order": r"principals_swapped zero_principal_ignored third_strain_ignored",
    "vm-formula": r"von_mises_without_3 wrong_factor term_left_out",
    "criterion": r"other_theory",
    "inverted": r"inverted_safety .*_inverted",
    "rpm": r"(rpm|rev_s|rad_s)_for_.* hours_as_minutes",
    "vector-sum": r"planes_added one_plane one_moment shears_added deviations_added",
    "shear-avg": r"average_shear",
    "amp-mean": r"range_for_amplitude amplitude_for_range maximum_for_range quantities_swapped",
    "transcription": r"miscopied",
    "belt": r"tensions_.* tight_and_slack_swapped term_sign",
}


def counts_for(id, kind):
    if id.startswith("mistake_"):
        return kind not in UNNAMEABLE
    return any(re.fullmatch(pattern, id) for pattern in re.sub(r"\s+\|", "|", NAMES.get(kind, "")).split())


class Figures(NamedTuple):
    named: Tally
    wrong: Tally
    followed: Tally
    guessed: Tally
    named_first: Tally
    credited: Tally


TITLES = (
    "single errors named rightly, arithmetic and copying slips apart",
    "hints that name a wrong cause",
    "consistent later answers that get follow-through",
    "random answers 5 to 40 % off that get a hint",
    "single errors named by the first id of the hint",
    "other wrong answers that get follow-through",
)


def _marked(problem, sheets):
    solution = solve(problem, None, [f"s{row}" for row in range(len(sheets))])
    typed = {name: [sheet.get(name, "") for sheet in sheets] for name in problem.asks}
    marks = mark_problem(solution, typed, [False] * len(sheets), Policy())
    return [dict(zip(marks, row, strict=True)) for row in zip(*marks.values(), strict=True)]


def _count_sheet(figures, sheet, marks):
    kinds = [error.split("/")[0].strip() for error in sheet["error"].split(" + ")]
    for name, mark in marks.items():
        label = f"{sheet['spec']}: {sheet['error']}: {name} {' '.join(mark.slips)}"
        right = [any(counts_for(id, kind) for kind in kinds) for id in mark.slips]
        if name == sheet["first_wrong"] and len(kinds) == 1 and kinds[0] not in UNNAMEABLE:
            told = kinds == ["no-unit"] and mark.verdict in ("correct", "missing_unit")
            figures.named.count(any(right) or told, label)
            figures.named_first.count(any(right[:1]) or told, label)
        if mark.slips:
            figures.wrong.count(not any(right), label, wanted=False)
        if mark.verdict in ("incorrect", "follow_through"):
            is_due = name in sheet["should_follow"]
            (figures.followed if is_due else figures.credited).count(mark.verdict == "follow_through", label, is_due)


def _count_guesses(figures, problem, rng):
    """One answer of a right sheet is off, and all are typed to three figures."""
    right = {name: float(values[0]) for name, values in solve(problem).answers.items() if problem.asks[name].is_number}
    names = [name for name, value in right.items() if value] * _GUESSES
    sheets = [right | {name: right[name] * (1 + rng.choice([-1, 1]) * rng.uniform(0.05, 0.4))} for name in names]
    typed = [{name: f"{value:#.3g}".rstrip(".") for name, value in sheet.items()} for sheet in sheets]
    for name, marks in zip(names, _marked(problem, typed), strict=True):
        if marks[name].verdict != "correct":
            figures.guessed.count(bool(marks[name].slips), f"{problem.id}: {name}", wanted=False)


def measure(folder):
    figures, rng, by_spec = Figures(*(Tally() for _ in TITLES)), random.Random(1), defaultdict(list)
    for sheet in json.loads((folder / "sheets.json").read_text()):
        by_spec[sheet["spec"]].append(sheet)
    for spec, sheets in by_spec.items():
        problem = load_problem(folder / spec if (folder / spec).exists() else SPECS / spec, {})
        for sheet, marks in zip(sheets, _marked(problem, [sheet["answers"] for sheet in sheets]), strict=True):
            _count_sheet(figures, sheet, marks)
        _count_guesses(figures, problem, rng)
    return figures


if __name__ == "__main__":
    for folder in [Path(each) for each in sys.argv[1:] if each != "--list"] or sorted(FOLDERS.glob("*/")):
        print(folder.name)
        for title, tally in zip(TITLES, measure(folder), strict=True):
            print(f"{tally.hits / max(tally.cases, 1):7.1%} of {tally.cases:5}  {title}")
            for label, count in tally.exceptions.items() if "--list" in sys.argv and title != TITLES[4] else ():
                print(f"{'':14}{count:4}  {label}")
