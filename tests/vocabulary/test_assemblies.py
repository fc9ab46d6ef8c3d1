"""Hinges, links, rigid bars, springs, heat, misfit, gaps and gears, against closed forms."""

from math import pi, sqrt

import numpy as np
import pytest

from grader.errors import SpecError
from grader.language.solution import Solution
from grader.vocabulary.structures.bodies import BasicLoad
from grader.vocabulary.structures.loading import require_known
from tests.support import answers, compiled, refusal

LINE = "".join(f"point {name} = ({x}, 0) m\n" for x, name in enumerate("ABCDE"))
STEEL = "let steel = material(E = 200 GPa, G = 80 GPa, alpha = 12e-6 / degC, density = 8000 kg/m^3)\n"
BRASS = "let brass = material(E = 100 GPa, alpha = 20e-6 / degC)\n"
ROD = "section = section(A = 100 mm^2), material = steel"  # EA = 20 MN


def spec(text):
    return LINE + STEEL + BRASS + "\n".join(map(str.strip, text.splitlines()))


def values(text):
    return list(answers(spec(text)).values())


def batch(text, **givens):
    solution = Solution(compiled(spec(text)), {name: np.array(each, float) for name, each in givens.items()})
    assert not solution.failed.any(), solution.diagnostics(int(solution.failed.argmax()))
    return list(solution.answers.values())


GERBER = """
    body beam = bar(A, C, E, EI = 1000 kN*m^2)
    support [fixed(A), hinge(C), roller(E, y)]
    load distributed(A, E, -3 kN/m * y)
"""


def test_a_hinge_in_a_beam():
    found = values(
        GERBER
        + """
        ask prop [kN] = reaction(E).y
        ask clamp [kN*m] = reaction_moment(A).z
        ask passed [kN] = pin_force(C, beam, side = before).y
        ask sag [mm] = deflection(C).y
        ask left [rad] = rotation(C, beam, before).z
        ask right [rad] = rotation(C, side = after).z
        """
    )
    assert found == pytest.approx([3, 12, -3, -(6 + 8), -(4 + 6) / 1e3, (7 - 1) / 1e3])


def test_a_hinge_between_bodies_leaves_each_in_one_piece():
    # An A-frame on a smooth floor: the crossbar is pinned to the middles of the legs.
    found = values("""
        point T = (2, 4) m
        point L = (1, 2) m
        point R = (3, 2) m
        body left = bar(A, T)
        body right = bar(E, T)
        body cross = bar(L, R)
        support [pin(A), roller(E, y), hinge(T), hinge(L), hinge(R)]
        load force((2, 2) m, -8 kN * y)
        ask tie [kN] = cross.axial
        ask on_leg [kN] = pin_force(L, left).y
        ask on_cross [kN] = pin_force(L, cross).y
        ask at_top [kN] = pin_force(T, left).x
    """)
    assert found == pytest.approx([2, -4, 4, -2])


def test_a_hinge_may_release_only_some_of_the_bodies():
    found = values("""
        point F = (2, -3) m
        body post = bar(F, C)
        body arm = bar(A, C)
        body span = bar(C, E)
        support [fixed(F), hinge(C, span), roller(E, y)]
        load [force(D, -10 kN * y), force(A, -1 kN * y), couple(C, 7 kN*m * z)]
        ask prop [kN] = reaction(E).y
        ask base [kN*m] = reaction_moment(F).z
        ask on_post [kN] = pin_force(C, post).y
    """)
    assert found == pytest.approx([5, -9, -6])


def test_a_hinge_with_an_axis_passes_torque_on():
    text = "body b = bar(A, B, C)\nsupport [fixed(A), hinge(B AXIS), roller(C, y)]\nload couple(C, 5 N*m * x)\n"
    text += "ask T [N*m] = reaction_moment(A).x"
    assert values(text.replace("AXIS", ", axis = z")) == pytest.approx([-5])
    assert "`b` can turn about x" in refusal(spec(text.replace("AXIS", "")))


BRACKET = f"""
    point W = (0, 3) m
    body boom = bar(A, E, rigid = true)
    body tie = cable(W, E, {ROD})
    support [pin(A), pin(W)]
    ask T [kN] = tie.axial
"""


def test_a_boom_on_a_cable():
    found = values(
        BRACKET
        + """
        load force(E, -6 kN * y)
        ask stress [MPa] = tie.stress
        ask stretch [mm] = tie.elongation
        ask drop [mm] = deflection(E).magnitude
        ask energy [J] = strain_energy(tie, boom)
        ask strut [kN] = boom.axial
        ask pulled [kN] = pin_force(E, tie).x
        ask span [m] = tie.length
        """
    )
    assert found == pytest.approx([10, 100, 2.5, 2.5 * 5 / 3, 12.5, -8, 8, 5])


def test_a_cable_cannot_push():
    assert "`tie` is a cable, but would have to push with 10000 N" in refusal(spec(BRACKET + "load force(E, 6 kN * y)"))


def test_a_tripod():
    found = values("""
        point T = (0, 4, 0) m
        point P = (3, 0, 0) m
        point Q = (-3 / 2, 0, 3 * sin(60 deg)) m
        point R = (-3 / 2, 0, -3 * sin(60 deg)) m
        body legs = truss([P, T, Q], [T, R], EA = 1 MN)
        support [pin(P), pin(Q), pin(R)]
        load force(T, -12 kN * y)
        ask leg [kN] = member(R, T).axial
        ask drop [mm] = deflection(T).y
    """)
    assert found == pytest.approx([-5, -25 / 0.8])


HUNG = f"""
    point P = (1, 2) m
    point Q = (3, 2) m
    body beam = bar(A, E, rigid = true)
    body near = link(B, P, {ROD})
    body far = link(D, Q, {ROD})
    support [pin(A), pin(P), pin(Q)]
    ask near_force [kN] = near.axial
    ask far_force [kN] = far.axial
"""


@pytest.mark.parametrize(
    ("load", "forces"),
    [
        ("force(E, -10 kN * y)", [4, 12]),
        ("misfit(far, -1 mm)", [-3, 1]),
        ("temperature_change(near, 50 K)", [-10.8, 3.6]),
        ("settlement(Q, 1 mm * y)", [-3, 1]),
    ],
)
def test_a_rigid_bar_on_rods(load, forces):
    assert values(f"{HUNG}load {load}") == pytest.approx(forces)


def test_a_rigid_bar_cannot_say_how_rigid_supports_share_its_load():
    text = "body b = bar(A, E, rigid = true)\nsupport [pin(A), pin(E)]\nload force(B, (3, -8) kN)\n"
    assert values(text + "ask R [kN] = reaction(A).y") == pytest.approx([6])
    assert "`b` is rigid" in refusal(spec(text + "ask R [kN] = reaction(A).x"))
    assert "`b` is rigid" in refusal(spec(text + "support roller(C, y)\nask R [kN] = reaction(A).y"))


def test_a_frame_with_only_ei_does_not_stretch():
    found = values("""
        point P = (0, 4) m
        point Q = (4, 4) m
        body frame = bar(A, P, Q, E, EI = 1000 kN*m^2)
        support [pin(A), pin(E)]
        load distributed(P, Q, -5 kN/m * y)
        ask H [kN] = reaction(A).x
    """)
    assert found == pytest.approx([5 * 4 / 20])


@pytest.mark.parametrize(
    ("support", "expected"),
    [
        ("[fixed(A), spring(C, y, 375 kN/m)]", 3 * 16 / 8 / (8 / 3 + 1000 / 375)),
        ("[pin(A), spring(A, z, 1500 kN*m/rad), roller(C, y)]", 3 - 1.5 / 2 / 2),
        ("[fixed(A), roller(C, y)]\nload settlement(C, -2 mm * y)", 2.25 - 3 * 2 / 8),
        ("[fixed(A), roller(C, y)]\nload settlement(A, 0.001 rad * z)", 2.25 - 3 / 4),
        ("[fixed(A), gap(C, -y, 2 mm)]", 2.25 - 3 * 2 / 8),
        ("[fixed(A), gap(C, -y, 2 mm, stiffness = 375 kN/m)]", 4 / (8 / 3 + 1000 / 375)),
        ("[fixed(A), gap(C, -y, 7 mm)]", 0),
        ("[fixed(A), gap(C, y, 0)]", 0),
    ],
)
def test_a_propped_beam(support, expected):
    text = "body b = bar(A, C, EI = 1000 kN*m^2)\nload distributed(A, C, -3 kN/m * y)\nask R [kN] = reaction(C).y\n"
    assert values(f"{text}support {support}") == pytest.approx([expected])


def test_springs_as_members():
    found = values("""
        body first = spring(A, B, 2 kN/m)
        body second = spring(B, C, 3 kN/m)
        support [pin(A), pin(C)]
        load force(B, 100 N * x)
        ask moved [mm] = deflection(B).x
        ask force [N] = second.axial
        ask energy [J] = strain_energy(first, second)
    """)
    assert found == pytest.approx([20, -60, 1])


def test_a_torsion_spring_between_shafts_and_one_across_a_hinge():
    coupled = """
        body first = bar(A, B, GJ = 100 N*m^2)
        body coupling = spring(B, C, 50 N*m/rad)
        body second = bar(C, D, rigid = true)
        support fixed(A)
        load couple(D, 1 N*m * x)
        ask turn [rad] = rotation(D).x
    """
    hinged = """
        body b = bar(A, B, D, rigid = true)
        support [fixed(A), hinge(B, stiffness = 400 N*m/rad)]
        load force(D, -1 N * y)
        ask drop [m] = deflection(D).y
    """
    assert values(coupled) + values(hinged) == pytest.approx([0.03, -0.01])


def test_a_gap_closes_for_some_students_only():
    change = np.array([-20, 0, 10, 20.8, 21, 60])
    force, moved = batch(
        f"""
        given dT = 30 K
        body rod = bar(A, C, {ROD})
        let wall = gap(C, x, 0.5 mm)
        support [fixed(A), wall]
        load temperature_change(rod, dT)
        ask F [kN] = wall.force
        ask d [mm] = deflection(C).x
        """,
        dT=change,
    )
    assert force == pytest.approx(np.maximum(0.024 * change - 0.5, 0) * 10)
    assert moved == pytest.approx(np.minimum(0.024 * change, 0.5))


def test_a_gap_between_two_bodies_and_the_load_that_closes_it():
    found = values(f"""
        given P = 30 kN
        point F = (1, 0) m
        body left = bar(A, B, {ROD})
        body right = bar(F, D, {ROD})
        let between = gap(B, x, 1 mm, to = F)
        support [fixed(A), fixed(D), between]
        load force(B, P * x)
        ask F_gap [kN] = between.force
        ask wall [kN] = reaction(D).x
        ask needed [kN] = solve(P, between.force == 1 kN)
    """)
    assert found == pytest.approx([10 / 3, -10 / 3, 23])


def test_a_gap_s_force_leaves_out_a_spring_beside_it():
    text = "body b = bar(A, B, rigid = true)\nlet stop = gap(B, -y, 10 mm)\nload force(B, -50 N * y)\n"
    text += "support [pin(A), spring(B, y, 2 N/mm), stop]\nask F [N] = stop.force\nask both [N] = reaction(B).y"
    assert values(text) == pytest.approx([30, 50])


def test_a_bar_between_two_gaps():
    text = f"body rod = bar(A, C, {ROD})\nsupport [gap(A, -x, 0.1 mm), gap(C, x, 0.3 mm)]\ngiven dT = 1 K\n"
    (force,) = batch(text + "load temperature_change(rod, dT)\nask N [kN] = rod.axial", dT=[10, 50])
    assert force == pytest.approx([0, -8])


@pytest.mark.parametrize("word", ["bar", "link"])
def test_a_bolt_in_a_sleeve(word):
    text = f"""
        body bolt = {word}(A, B, {ROD})
        body sleeve = {word}(B, A, section = section(A = 600 mm^2), material = brass)
        ask N [kN] = bolt.axial
        ask shorter [mm] = sleeve.elongation
        ask longer [mm] = bolt.elongation
    """
    assert values(text + "load misfit(bolt, -0.4 mm)") == pytest.approx([6, -0.1, 0.3])
    assert values(text + "load temperature_change([bolt, sleeve], 50 K)") == pytest.approx([6, 0.9, 0.9])


def test_free_expansion_needs_no_stiffness_and_makes_no_force():
    found = values("""
        point T = (1, 1) m
        body t = truss([A, C, T, A], material = material(alpha = 1e-5 / degC))
        support [pin(A), roller(C, y)]
        load temperature_change(t, 100 K)
        ask rise [mm] = deflection(T).y
        ask N [N] = member(A, C).axial
    """)
    assert found == pytest.approx([1, 0])


def test_heat_on_a_part_of_a_bar_and_heat_that_varies():
    text = f"body rod = bar(A, B, C, {ROD})\nsupport [fixed(A), fixed(C)]\n"
    text += "ask N [kN] = rod.axial\nask d [mm] = deflection(B).x\n"
    assert values(text + "load temperature_change(member(A, B), 100 K)") == pytest.approx([-12, 0.6])
    assert values(text + "load temperature_change(rod, 30 K * (distance_from(A) / 1 m)^2)") == pytest.approx(
        [-9.6, -0.36]
    )


def test_a_gradient_curves_a_beam():
    text = "body b = bar(A, C, EI = 1000 kN*m^2, material = steel)\n"
    text += "load temperature_change(b, 0, gradient = 100 K/m * y)\n"
    free = "support fixed(A)\nask d [mm] = deflection(C).y\nask k [1/m] = cut(b, B).curvature"
    assert values(text + free) == pytest.approx([-2.4, 1.2e-3])
    assert values(text + "support [fixed(A), roller(C, y)]\nask R [kN] = reaction(C).y") == pytest.approx([0.9])


WOOD = "body wood = bar(A, C, section = rectangle(100 mm, 200 mm), material = material(E = 10 GPa))\n"
PLATE = "body plate = bar(ENDS, section = rectangle(10 mm, 200 mm), material = steel)\n"


@pytest.mark.parametrize("bodies", [WOOD + PLATE, PLATE + WOOD])
@pytest.mark.parametrize("ends", ["A, C", "C, B, A"])
@pytest.mark.parametrize(
    "load",
    [
        "force(B, -10 kN * y)",
        "distributed(C, A, -10 kN/m * y)",
        "distributed(A, C, -5 * pi^2 / 4 * sin(pi * distance_from(A) / 2 m) * 1 kN/m * y)",
    ],
)
def test_a_flitch_beam(bodies, ends, load):
    asks = "ask in_wood [MPa] = critical(wood).sigma\nask in_steel [MPa] = critical(plate).sigma\n"
    text = f"{bodies.replace('ENDS', ends)}support [pin(A), roller(C, y)]\nload {load}\n{asks}"
    assert values(text) == pytest.approx([2.5, 50])


def test_a_sleeve_over_part_of_a_core():
    found = values(f"""
        body core = bar(A, E, {ROD})
        body sleeve = bar(B, D, section = section(A = 600 mm^2), material = brass)
        support fixed(A)
        load force(E, 20 kN * x)
        ask d [mm] = deflection(E).x
        ask N [kN] = sleeve.axial
    """)
    assert found == pytest.approx([2.5, 15])


def test_a_sleeve_that_shares_one_end_with_its_core():
    text = f"body core = bar(A, E, {ROD})\nbody sleeve = bar(A, C, {ROD})\nsupport fixed(A)\n"
    assert values(text + "load force(E, 20 kN * x)\nask d [mm] = deflection(E).x") == pytest.approx([3])


@pytest.mark.parametrize(("wall", "end"), [("B", "A"), ("A", "B")])
def test_a_rod_that_runs_back_through_a_tube_is_not_bonded_to_it(wall, end):
    found = values(f"""
        body pipe = bar({wall}, C, {ROD})
        body rod = bar(C, {end}, {ROD})
        support fixed({wall})
        load force({end}, -20 kN * x)
        ask d [mm] = deflection({end}).x
    """)
    assert found == pytest.approx([-3])


def test_a_rod_that_is_loaded_part_way_back_through_a_tube_slides_in_it():
    found = values(f"""
        body pipe = bar(A, E, {ROD})
        body rod = bar(E, C, B, {ROD})
        support fixed(A)
        load force(C, -20 kN * x)
        ask d [mm] = deflection(B).x
    """)
    assert found == pytest.approx([-4 - 2])


def test_geared_shafts_that_are_both_clamped():
    found = values("""
        point P = (1, 0.15) m
        point Q = (3, 0.15) m
        body first = bar(A, B, GJ = 1 kN*m^2)
        body second = bar(Q, P, GJ = 1 kN*m^2)
        let gears = mesh(B, P, radii = [100, 50] mm)
        support [fixed(A), fixed(Q), gears]
        load couple(B, 600 N*m * x)
        ask TA [N*m] = reaction_moment(A).x
        ask TQ [N*m] = reaction_moment(Q).x
        ask F [kN] = gears.force
        ask turn [rad] = rotation(P).x
    """)
    assert found == pytest.approx([-200, 200, 4, -0.4])


def test_tapered_bars():
    text = "body b = bar(A, C, section = circle(20 mm + distance_from(C) / 100), material = steel)\nsupport fixed(A)\n"
    pulled = "load force(C, 10 kN * x)\nask d [m] = b.elongation\nask s [Pa] = surface(cut(b, B)).sigma"
    assert values(text + pulled) == pytest.approx([4e4 * 2 / (pi * 2e11 * 0.02 * 0.04), 4e4 / (pi * 0.03**2)])
    twisted = "load couple(C, 10 N*m * x)\nask phi [rad] = twist(b, A, C)"
    assert values(text + twisted) == pytest.approx([32 * 10 * 100 / (3 * pi * 8e10) * (0.02**-3 - 0.04**-3)])
    bent = "load force(C, -100 N * y)\nask s [Pa] = critical(b).sigma\nask at [m] = critical(b).cut.position"
    assert values(text + bent) == pytest.approx([3200 / (pi * 0.03**3), 1])


def test_bars_that_hang_under_their_own_weight():
    text = "body b = bar(A, E, section = circle(SIZE), material = steel)\nsupport fixed(A)\n"
    text += "load weight(b, direction = x, g = 10 m/s^2)\nask d [m] = b.elongation\nask s [Pa] = critical(b).sigma"
    assert values(text.replace("SIZE", "30 mm")) == pytest.approx([8e4 * 16 / 4e11, 8e4 * 4])
    assert values(text.replace("SIZE", "distance_from(E) / 10")) == pytest.approx([8e4 * 16 / 12e11, 8e4 * 4 / 3])


def test_masses():
    found = values("""
        body b = bar(A, E)
        support [pin(A), roller(E, y)]
        load [weight(b, 20 kg), weight(B, 40 kg), weight(D, 100 N)]
        ask R [N] = reaction(A).y
    """)
    assert found == pytest.approx([40 * 9.80665 + 25])


def test_a_distributed_torque():
    found = values("""
        body b = bar(A, C, GJ = 100 N*m^2)
        support [fixed(A), fixed(C)]
        load distributed_torque(A, C, 0, 6 N*m/m * x)
        ask TA [N*m] = reaction_moment(A).x
        ask most [N*m] = peak_torque(b).torque
        ask phi [rad] = twist(b, A, B)
    """)
    assert found == pytest.approx([-2, 4, 0.015])


def test_loads_that_are_formulas():
    text = "body b = bar(A, C, EI = 1 N*m^2)\nsupport fixed(A)\nlet s = distance_from(A) / 2 m\n"
    text += "ask R [N] = reaction(A).y\nask M [N*m] = reaction_moment(A).z\n"
    parabola = "load distributed(A, C, -3 N/m * s^2 * y)\nask tip [m] = deflection(C).y"
    assert values(text + parabola) == pytest.approx([2, 3, -13 * 3 * 16 / 180])
    assert values(text + "load distributed(A, C, -3 N/m * sqrt(s) * y)") == pytest.approx([4, 4.8], rel=1e-4)
    assert "not smooth" in refusal(spec(text + "load distributed(A, C, -3 N/m * round_up(s + 0.6, 1) * y)"))
    assert "only along a bar" in refusal(spec(text + "ask where = s"))


def test_the_greatest_tension_and_compression_may_be_at_different_sections():
    found = values("""
        body b = bar(A, D, section = section(A = 1 m^2, I = 1 m^4, c = 1 m, c_bottom = 3 m))
        support [pin(A), roller(C, y)]
        load [force(B, -8 N * y), force(D, -2 N * y)]
        ask pull [Pa] = peak_tension(b).sigma
        ask push [Pa] = peak_compression(b).sigma
        ask at [m] = peak_compression(b).cut.position
        ask top [Pa] = peak_compression(cut(b, B)).sigma
    """)
    assert found == pytest.approx([9, -6, 2, -3])


def test_curvature_and_energy_of_bending():
    text = "body b = bar(A, C, EI = 10 N*m^2)\nsupport fixed(A)\nload distributed(A, C, -3 N/m * y)\n"
    found = values(text + "ask k [1/m] = cut(b, A).curvature\nask U [J] = strain_energy(b)")
    assert found == pytest.approx([0.6, 9 * 32 / 400])


SQUARE = "point P = (0, 1) m\npoint Q = (1, 1) m\nload force(P, 1 kN * x)\nask R [N] = reaction(A).x\n"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            SQUARE + "body t = truss([A, P, Q, B])\nsupport [pin(A), pin(B)]",
            "`AP` and `QB` can turn about z; `P` and `Q` can move along x",
        ),
        (SQUARE + "body l = bar(A, P, Q)\nbody r = bar(Q, B)\nsupport [pin(A), pin(B)]", "rigid joints at `P` and `Q`"),
        (
            SQUARE + "body l = bar(A, P)\nbody r = bar(P, B)\nsupport [pin(A), pin(B)]\nload couple(A, 1 N*m * z)",
            "add `support hinge(P)`",
        ),
        (GERBER + "ask t [rad] = rotation(C).z", "turns by different amounts"),
        (GERBER + "ask F [N] = pin_force(C, beam).y", "which half"),
        (GERBER + "load couple(C, 1 N*m * z)\nask R [N] = reaction(A).y", "no moment can act at point `C`"),
        (GERBER + "load settlement(B, 1 mm * y)\nask R [N] = reaction(A).y", "no support at point `B`"),
        (GERBER + "load settlement(E, 1 mm * x)\nask R [N] = reaction(A).y", "does not hold"),
        (BRACKET + "load force((2, 1.5) m, 1 N * y)", "only at its joints"),
        (HUNG + "support hinge(B)", "would part `beam` in two"),
        (
            f"body b = bar(A, B, C, {ROD})\nsupport fixed(A)\nload force(B, 1 N * x)\nask N [N] = b.axial",
            "changes along",
        ),
    ],
)
def test_refusals(text, said):
    assert said in refusal(spec(text))


def test_a_gap_that_stays_open_for_any_usual_stiffness_still_needs_one():
    text = "body b = bar(A, B)\nsupport [fixed(A), gap(B, -y, 20 mm)]\nload force(B, -1 kN * y)\n"
    assert "is needed" in refusal(spec(text + "ask R [N] = reaction(A).y"))


def test_a_gap_between_a_beam_and_a_post_that_reaches_its_axis():
    text = "point T = (1, 0) m\npoint F = (1, -1) m\nbody post = link(F, T, rigid = true)\n"
    text += "body b = bar(POINTS, EI = 1 kN*m^2)\nsupport [pin(A), roller(C, y), pin(F), gap(B, -y, 10 mm, to = T)]\n"
    text += "load force(B, -100 N * y)\nask N [N] = post.axial"
    assert values(text.replace("POINTS", "A, B, C")) == pytest.approx([-40])
    assert "at one joint" in refusal(spec(text.replace("POINTS", "A, C")))


def test_an_impact_across_a_gap_is_refused():
    text = "body b = bar(A, B, EI = 1 kN*m^2)\nsupport [fixed(A), gap(B, -y, 20 mm)]\n"
    assert "no one stiffness" in refusal(spec(text + "ask F [N] = falling_weight(B, 1 N, height = 1 m).force"))


def test_a_section_may_jump_only_at_a_listed_point():
    text = "body b = bar(POINTS, EA = 1 kN * round_up(distance_from(A) / 2 m, 1))\nsupport fixed(A)\n"
    text += "load force(D, 1 N * x)\nask d [mm] = b.elongation"
    assert values(text.replace("POINTS", "A, C, D")) == pytest.approx([2.5])
    assert "not smooth" in refusal(spec(text.replace("POINTS", "A, D")))


def test_a_load_of_an_unknown_kind_is_never_dropped():
    class Magnetic(BasicLoad):
        span = None

    with pytest.raises(SpecError, match="`Magnetic`"):
        require_known([Magnetic()])


def test_three_bars_that_meet():
    found = values(f"""
        point O = (1, -1) m
        body t = truss([A, O, B], [O, C], {ROD})
        support [pin(A), pin(B), pin(C)]
        load force(O, -10 kN * y)
        ask middle [kN] = member(O, B).axial
    """)
    assert found == pytest.approx([10 / (1 + 2 / sqrt(8))])


PORTAL = """
    point P = (0, 3) m
    point Q = (4, 3) m
    support [pin(A), roller(E, y)]
    load distributed(P, Q, -9 kN/m * y)
    body frame = bar(A, P, Q, E, EI = 1000 kN*m^2)
"""


@pytest.mark.parametrize(
    "tie",
    [
        "body tie = link(A, E, EA = 1000 kN)",
        "body tie = bar(A, E, EA = 1000 kN, EI = 1e-6 N*m^2)\nsupport hinge(E, tie)",
    ],
)
def test_a_tie_between_two_points_of_one_piece_is_redundant(tie):
    # The feet would spread by h w L³ / 12 EI, and a unit pull closes them by (2 h³ / 3 + h² L) / EI + L / EA.
    assert values(PORTAL + tie + "\nask T [kN] = tie.axial") == pytest.approx([144 / (18 + 36 + 4)])


def test_a_gap_between_two_points_of_one_piece_closes():
    text = """
        given F = 1 kN
        point P = (0, 1) m
        point Q = (1, 1) m
        body clip = bar(B, A, P, Q, EI = 1000 kN*m^2)
        let jaws = gap(Q, -y, 1 mm, to = B)
        support [fixed(B), jaws]
        load force(Q, -F * y)
        ask contact [kN] = jaws.force
    """
    assert batch(text, F=[0.5, 1])[0] == pytest.approx([0, 0.4])  # they close by 5/3 mm for each kN


def test_a_bolt_in_a_sleeve_that_is_a_bar():
    text = """
        body sleeve = bar(A, B, EA = 3000 kN)
        body bolt = link(A, B, EA = 1000 kN)
        load misfit(bolt, -4 mm)
        ask F [kN] = bolt.axial
    """
    assert values(text) == pytest.approx([3])


def test_a_guided_end_is_the_middle_of_a_beam_twice_as_long():
    text = """
        body beam = bar(A, E, EI = 2000 kN*m^2)
        support [guided(A, y), roller(E, y)]
        load distributed(A, E, -3 kN/m * y)
        ask M [kN*m] = reaction_moment(A).z
        ask sag [m] = -deflection(A).y
    """
    assert values(text) == pytest.approx([-3 * 8**2 / 8, 5 * 3 * 8**4 / (384 * 2000)])


@pytest.mark.parametrize(
    "stop",
    [
        "let play = gap(C, x, 0.02 rad)",
        "let play = gap(C, x, 0.02 rad, to = D)\nbody stub = bar(D, E, rigid = true)\nsupport fixed(E)",
    ],
)
def test_backlash_is_taken_up_for_some_students_only(stop):
    text = """
        given T = 500 N*m
        body shaft = bar(A, B, C, GJ = 10 kN*m^2)
        support [fixed(A), play]
        load couple(B, T * x)
        ask passed [N*m] = play.force
    """
    assert batch(text + stop, T=[100, 500])[0] == pytest.approx([0, (500 - 10e3 * 0.02) / 2])


def test_the_net_torque_of_a_geared_shaft_counts_what_it_drives():
    text = """
        unknown T [N*m] where net_torque(driven) == 0
        point P = (1, 0.2) m
        point Q = (2, 0.2) m
        body driver = bar(A, B)
        body driven = bar(P, Q)
        support [bearing(A), bearing(B), mesh(B, P, teeth = [40, 20])]
        load [couple(A, 40 N*m * x), couple(Q, T * x)]
        ask T [N*m]
    """
    assert values(text) == pytest.approx([20])


def test_the_net_torque_reaches_across_a_torsion_spring():
    text = """
        body first = bar(A, B)
        body coil = spring(B, C, 1 kN*m/rad)
        body second = bar(C, D)
        support [bearing(A), bearing(B), bearing(C), bearing(D)]
        load [couple(A, 40 N*m * x), couple(D, -15 N*m * x)]
        ask T [N*m] = net_torque(second)
    """
    assert values(text) == pytest.approx([25])


def test_a_part_of_a_bar_is_searched_by_itself():
    text = """
        body beam = bar(A, B, C, D, section = rectangle(60 mm, 100 mm))
        support fixed(A)
        load force(D, -1 kN * y)
        ask M [kN*m] = peak_bending(member(B, C)).bending
        ask where [m] = peak_bending(member(D, C)).position
        ask worst [MPa] = critical(member(B, D)).sigma
        ask lowest [MPa] = peak_compression(member(C, D)).sigma
    """
    assert values(text) == pytest.approx([2, 2, 20, -10])


def test_a_thermal_stress_needs_no_area_but_that_of_a_force_does():
    text = "body rail = bar(A, B, material = steel)\nsupport fixed(A)\nask s [MPa] = rail.stress\n"
    assert values(text + "support fixed(B)\nload temperature_change(rail, 10 K)") == pytest.approx([-24])
    assert "this body has no section" in refusal(spec(text + "load force(B, 1 kN * x)"))


MOVING = """
    given a = 1.5 m
    point P = (a, 0)
    body near = bar(A, C)
    body far = bar(C, E)
    support [fixed(A), hinge(C), roller(E, y)]
    ask passed [kN] = pin_force(C, near).y
"""


def test_a_force_that_comes_to_a_hinge_acts_on_its_pin():
    assert batch(MOVING + "load force(P, -6 kN * y)", a=[1, 2, 3])[0] == pytest.approx([0, -6, -3])


def test_a_couple_that_comes_to_a_hinge_is_refused():
    solution = Solution(compiled(spec(MOVING + "load couple(P, 6 kN*m * z)")), {"a": np.array([1.0, 2, 3])})
    assert solution.failed.tolist() == [False, True, False]
    assert "no moment can act" in str(solution.diagnostics(1))


def test_a_cut_stays_where_it_is_when_a_hinge_passes_it():
    text = """
        given a = 3 m
        point H = (a, 0)
        body beam = bar(A, E, EI = 1 kN*m^2)
        support [pin(A), hinge(H), roller(C, y), roller(E, y)]
        load distributed(A, E, -2 kN/m * y)
        ask M [kN*m] = cut(beam, C).bending
        ask held [mm] = deflection(C).y
    """
    moments, deflections = batch(text, a=[3, 0.5])
    assert moments == pytest.approx([2, 3])
    assert deflections == pytest.approx([0, 0])
