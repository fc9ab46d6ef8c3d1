"""Random three-dimensional bar structures, written out as specs."""

from dataclasses import dataclass, field

import numpy as np

E, G = 2.0e11, 7.7e10


def vector(values, unit=""):
    return f"({', '.join(repr(float(value)) for value in values)}) {unit}"


@dataclass
class Member:
    start: int
    end: int
    section: tuple  # ("circle", d), ("tube", outer, inner) or ("section", A, I, I_lateral, J)
    up: np.ndarray
    load: np.ndarray | None  # the intensity at each end

    @property
    def properties(self):
        kind, *sizes = self.section
        if kind == "section":
            return sizes
        outer, inner = (*sizes, 0)[:2]
        I = np.pi * (outer**4 - inner**4) / 64
        return np.pi * (outer**2 - inner**2) / 4, I, I, 2 * I


@dataclass
class Structure:
    points: np.ndarray
    members: list
    supports: dict  # joint: "fixed", "pin", or a roller's axis 0, 1 or 2
    loads: list = field(default_factory=list)  # (joint, force, arm, couple)

    def spec(self, turn=None, length="m", force="N"):
        """The structure in other units, and turned by a rotation matrix."""
        turn = np.eye(3) if turn is None else turn
        metre = {"m": 1, "in": 1 / 0.0254, "mm": 1e3}[length]
        newton = {"N": 1, "lbf": 1 / 4.4482216152605, "kN": 1e-3}[force]

        def turned(values, scale, unit):
            return vector(turn @ values * scale, unit)

        lines = [f"point P{i} = {turned(p, metre, length)}" for i, p in enumerate(self.points)]
        lines.append(f"let steel = material(E = {E} Pa, G = {G} Pa, Sy = 300 MPa)")
        for index, member in enumerate(self.members):
            kind, *sizes = member.section
            if kind == "section":
                named = zip(("A", "I", "I_lateral", "J"), sizes, (2, 4, 4, 4), strict=True)
                sizes = [f"{name} = {size * metre**power} {length}^{power}" for name, size, power in named]
                sizes.append(f"up = {turned(member.up, 1, '')}")
            else:
                sizes = [f"{size * metre} {length}" for size in sizes]
            ends = f"P{member.start}, P{member.end}"
            lines.append(f"body b{index} = bar({ends}, section = {kind}({', '.join(sizes)}), material = steel)")
            if member.load is not None:
                spread = ", ".join(turned(w, newton / metre, f"{force}/{length}") for w in member.load)
                lines.append(f"load distributed({ends}, {spread})")
        for joint, hold in self.supports.items():
            along = "" if isinstance(hold, str) else f", {turned(np.eye(3)[hold], 1, '')}"
            lines.append(f"support {'roller' if along else hold}(P{joint}{along})")
        for joint, push, arm, couple in self.loads:
            lines.append(f"load force(P{joint}, {turned(push, newton, force)}, arm = {turned(arm, metre, length)})")
            lines.append(f"load couple(P{joint}, {turned(couple, newton * metre, f'{force}*{length}')})")
        return "\n".join(lines) + "\n"


def _section(rng, round_only):
    d = float(rng.uniform(0.03, 0.08))
    kind = rng.integers(2 if round_only else 3)
    if kind == 2:
        return ("section", d * d, *(rng.uniform(0.3, 3, 3) * d**4 / 12).tolist())
    return ("tube", d, float(d * rng.uniform(0.3, 0.9))) if kind else ("circle", d)


def _is_held(points, supports):
    columns = []
    for joint, hold in supports.items():
        for axis in np.eye(3) if isinstance(hold, str) else [np.eye(3)[hold]]:
            columns.append([*axis, *np.cross(points[joint], axis)])
        columns += [[0, 0, 0, *axis] for axis in np.eye(3) if hold == "fixed"]
    return len(columns) >= 6 and np.linalg.svd(np.array(columns), compute_uv=False)[5] > 0.05


def random_structure(seed, round_only=False):
    """By the seed's remainder: a clamped tree, one on a pin and three rollers, redundant supports, closed loops."""
    rng, kind = np.random.default_rng(seed), seed % 4
    points, pairs = [rng.uniform(-1, 1, 3)], []
    for joint in range(1, rng.integers(4, 8)):
        parent = int(rng.integers(joint))
        step = rng.normal(size=3)
        points.append(points[parent] + step / np.linalg.norm(step) * rng.uniform(0.4, 1.2))
        pairs.append((parent, joint) if rng.random() < 0.7 else (joint, parent))
    count = len(points)
    spare = [(a, b) for a in range(count) for b in range(a) if (a, b) not in pairs and (b, a) not in pairs]
    if kind == 3:
        pairs += [spare[i] for i in rng.choice(len(spare), rng.integers(1, 3), replace=False)]
    supports = {}
    while not _is_held(points, supports):
        joints = rng.permutation(count).tolist()
        holds = [["fixed"], ["pin", *rng.integers(3, size=3).tolist()]][kind] if kind < 2 else None
        holds = holds or [["fixed", "pin", 0, 1, 2][i] for i in rng.integers(5, size=rng.integers(2, 5))]
        supports = dict(zip(joints, holds, strict=False))
    members = [
        Member(
            *pair,
            _section(rng, round_only),
            rng.normal(size=3),
            rng.normal(0, 800, (2, 3)) if rng.random() < 0.4 else None,
        )
        for pair in pairs
    ]
    loads = [
        (int(rng.integers(count)), rng.normal(0, 1000, 3), rng.normal(0, 0.2, 3), rng.normal(0, 200, 3))
        for _ in range(rng.integers(1, 4))
    ]
    return Structure(np.array(points), members, supports, loads)
