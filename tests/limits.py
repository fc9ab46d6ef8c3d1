"""Input past each limit. A case writes its files, and gives the command, its exit status and what it must say."""

import zipfile

from tests.support import SPECS

GEAR_SHAFT = SPECS / "gear-shaft.prob"


def _refused(folder, text, cause, *options, command="solve"):
    path = folder / "limit.prob"
    path.write_text(text)
    return [command, path, *options], 2, cause


def spec_over_a_megabyte(folder):
    return _refused(folder, "ask a = 1\n" + "# padding\n" * 100_001, "limit of 1 MB")


def brackets_too_deep(folder):
    return _refused(folder, "ask a = " + "(" * 400_000 + "1" + ")" * 400_000, "limit of 100 deep")


def signs_too_deep(folder):
    return _refused(folder, "given b = 1\nask a = " + "-" * 900_000 + "b", "limit of 100 deep")


def powers_too_deep(folder):
    return _refused(folder, "ask a = 2" + "^2" * 400_000, "limit of 100 deep")


def too_many_points(folder):
    points = "".join(f"point P{i} = ({i}, 0) m\n" for i in range(501))
    body = f"body beam = bar({', '.join(f'P{i}' for i in range(501))})\n"
    return _refused(folder, f"{points}{body}support fixed(P0)\nask R [N] = reaction(P0).y", "limit of 500")


def power_tower(folder):
    return _refused(folder, "ask a [Pa] = 9^9^9 Pa", "too large")


def equation_with_no_root(folder):
    return _refused(folder, "unknown a where sin(a) + a^2 == -2\nask a", "no value makes this condition hold")


def requirement_never_met(folder):
    spec = "given a = 1 vary 1 .. 9 step 1\nrequire a > 10\nask a"
    return _refused(folder, spec, "no variant met this requirement", "--seed", "s", "--student", "s001")


def assumptions_that_double(folder):
    chain = "".join(f"let a{i + 1} = assuming(a{i}, g = g + 1) + assuming(a{i}, g = 2 * g)\n" for i in range(40))
    return _refused(folder, f"given g = 1\nlet a0 = g + 1\n{chain}ask a40", "trial steps")


def searches_inside_searches(folder):
    chain = "".join(f"given g{i + 1} = 1\nlet a{i + 1} = solve(g{i}, a{i}^2 == g{i + 1})\n" for i in range(8))
    return _refused(folder, f"given g0 = 1\nlet a0 = g0 + 0.1\n{chain}ask a8", "inside one another")


def definitions_that_double(folder):
    chain = "".join(f"define f{i + 1}(a)\n  gives f{i}(a) + f{i}(a + 1)\n" for i in range(25))
    return _refused(folder, f"define f0(a)\n  gives a\n{chain}ask a = f25(1)", "limit of 50,000 terms")


def lists_that_double(folder):
    chain = "".join(f"let a{i + 1} = [a{i}, a{i}]\n" for i in range(40))
    return _refused(folder, f"given a0 = 1\n{chain}withhold a40\nask a0", "limit of 10,000 items")


def table_too_wide(folder):
    (folder / "wide.csv").write_text(",".join(f"c{i}" for i in range(20_000)) + "\n1" * 5000)
    return _refused(folder, 'ask a = lookup(table("wide.csv"), c0 = 1).c1', "20,000 columns, over the limit of 100")


def too_many_options(folder):
    return _refused(folder, f"ask a = which_least({', '.join(f'o{i} = {i}' for i in range(101))})", "limit of 100")


def too_many_accepted(folder):
    return _refused(folder, "ask a = 1" + "\n  accept 2" * 11, "limit of 10 `accept`")


def too_many_corners(folder):
    corners = ", ".join(f"({i}, {i * i})" for i in range(61))
    return _refused(folder, f"ask A [mm^2] = thin_tube(1 mm, corners = [{corners}] mm).A", "limit of 60")


def too_many_boxes_to_export(folder):
    options = "--format", "moodle", "--variants", "1", "--out", folder / "bank.xml"
    spec = "".join(f"ask a{i} = (1, 2, {i})\n" for i in range(17))
    return _refused(folder, spec, "51 answer boxes, over the limit of 50", *options, command="export")


def answer_too_long(folder):
    return ["check", GEAR_SHAFT, "By=" + "4" * 201], 0, "200 characters"


def power_tower_as_an_answer(folder):
    return ["check", GEAR_SHAFT, "By=9^9^9 lbf"], 0, "unreadable"


def submissions_too_large(folder):
    with (folder / "class.csv").open("wb") as file:
        file.truncate(200_000_001)
    return ["grade", GEAR_SHAFT, folder / "class.csv"], 2, "200 MB"


def zip_that_unpacks_too_large(folder):
    with zipfile.ZipFile(folder / "class.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for student in range(21):
            archive.writestr(f"s{student}.txt", b" " * 10_000_000)
    return ["grade", GEAR_SHAFT, folder / "class.zip"], 2, "200 MB"


def zip_that_leaves_its_folder(folder):
    with zipfile.ZipFile(folder / "class.zip", "w") as archive:
        archive.writestr("../escaped.txt", "By = 460")
    return ["grade", GEAR_SHAFT, folder / "class.zip"], 2, "escaped.txt"


CASES = [case for name, case in list(globals().items()) if callable(case) and not name.startswith("_")]
