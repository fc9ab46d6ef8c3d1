"""What a sheet must say of a part in fatigue, where textbooks differ."""

from __future__ import annotations

from collections.abc import Iterator

from grader.report.sheet.data import CONDITIONS, Datum, Setting
from grader.vocabulary.fatigue.criteria import Fatigue
from grader.vocabulary.fatigue.life import REVERSED


@CONDITIONS.register(Fatigue)
def _conditions(part: Fatigue, setting: Setting) -> Iterator[Datum]:
    steps = [node for node in setting.used if node.owner is part and node.step.role == "step"]
    symbols = {node.step.symbol for node in steps}
    setup, notch = part.setup, part.notch
    has_mean = any(setting.numbers.value(swing.mean) for swing in setup.loading.stresses.values())
    edition = "11th" if setup.edition == 11 else "9th or 10th"
    is_judged = any(node.step.qualifier for node in steps) or {"N", "S_f", "k_b"} & symbols
    is_plain = list(setup.loading.stresses) == [setup.method] or len(setup.loading.stresses) > 1
    candidates = [
        (is_judged and setup.method == "torsion", "loading", "judge it by shear stresses and strengths", "in shear"),
        (
            setup.method != "torsion" and setup.loading.stresses and not is_plain,
            "loading",
            "judge it by the von Mises stress" if setup.method == "combined" else f"take the loading as {setup.method}",
            "mises" if setup.method == "combined" else setup.method,
        ),
        (setup.rotating, "rotating", "it rotates", r"rotat|turn|spin|revol|rpm"),
        (not setup.rotating and "d_e" in symbols, "rotating", "it does not rotate", r"rotat|stationary|at rest"),
        (
            any(part.edition in node.inputs for node in steps),
            "edition",
            f"factors as in Shigley's {edition} edition",
            r"edition|\b\d+th ed",
        ),
        (r"\sqrt{a}" in symbols or r"\sqrt{a_s}" in symbols, "q", "notch sensitivity by Neuber's equation", "neuber"),
        (
            notch and symbols & {"K_{t}", "K_{ts}", "K_{t,ax}"},
            "fit",
            f"stress concentration by {notch and notch.fit.title()}'s fit",
            "norton|pilkey|chart",
        ),
        (
            notch and has_mean and symbols & {r"\sigma_m", r"\tau_m"},
            "on_mean",
            "the notch raises "
            + ("mean and alternating stresses alike" if notch and notch.on_mean else "only the amplitudes"),
            r"(factors?|K_fs?|notch)[^.]*\b(mean|midrange|amplitude)|(mean|midrange)[^.;]*(concentration|K_f)",
        ),
        (notch and not notch.on_yield, "on_yield", "judge yield on the nominal stresses", "nominal"),
        (
            (has_mean or part.equivalent != "goodman")
            and any(node.step is REVERSED[part.equivalent] for node in steps),
            "equivalent",
            f"the equivalent reversed stress is by {part.equivalent.title()}",
            part.equivalent,
        ),
    ]
    for applies, argument, words, said in candidates:
        if applies and argument not in setting.withheld and not setting.text.has(said):
            yield Datum(part, words)
