"""The language's built-in words, each declaring graph steps over the stress core.

Importing a module declares its words. The order here is the order of the vocabulary reference.
"""

from importlib import import_module

for _module in (
    "functions",
    "materials",
    "sections",
    "bodies",
    "reactions",
    "cuts",
    "elements",
    "bar_elements",
    "stiffness",
    "cycles",
    "notches",
    "endurance",
    "fatigue_life",
    "fatigue",
    "gears",
    "belts",
    "bearing_life",
    "bearings",
    "impact",
    "reliability",
):
    import_module(f"{__name__}.{_module}")
