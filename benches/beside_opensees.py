"""A quarter of a one-way slab, pushed down in its middle until its steel yields.

Run as a script with `solids` or `shells` and a number of steps, this is the peer's side.
"""

import math
import sys
from itertools import pairwise, product
from pathlib import Path
from typing import Any

from grid import Grid
from measure import analyse, compare, measure, require_agreement

SIDE, DEPTH, DEFLECTION = 1200, 150, 16
YOUNG, FT, GF, BAR = 30000, 3.0, 0.1, 0.8
SOLIDS, SHELLS, LAYERS = (8, 8, 3), 24, 10
# In OpenSees's favour: twice as many steps still lower its load by 5 %.
STEPS = 25
BANDS = {"solids": SIDE / SOLIDS[0], "shells": SIDE / SHELLS}


def model(kind: str) -> str:
    if kind == "solids":
        pitch = SIDE / SOLIDS[0]
        block = f"from = [0, 0, 0], to = [{SIDE}, {SIDE}, {DEPTH}], divisions = {list(SOLIDS)}"
        bar = f'area = {BAR * pitch}, material = "s", repeat = {{ count = {SOLIDS[0]}'
        steel = f"""bars = [
  {{ points = [[0, {pitch}, 50], [{SIDE}, {pitch}, 50]], {bar}, by = [0, {pitch}, 0] }} }},
  {{ points = [[{pitch}, 0, 50], [{pitch}, {SIDE}, 50]], {bar}, by = [{pitch}, 0, 0] }} }},
]"""
    else:
        block = f"from = [0, 0, 75], to = [{SIDE}, {SIDE}, 75], size = {SIDE / SHELLS}, thickness = {DEPTH}, order = 1"
        steel = f'grids = [{{ at = {{ z = 50 }}, area = {BAR}, material = "s" }}]'
    return f"""format = 1
kind = "3d"
symmetry = {{ x = {SIDE}, y = {SIDE} }}
materials.s = {{ model = "ideal-plastic", fy = 500 }}
blocks = [{{ {block}, material = "c" }}]
{steel}
supports = [{{ at = {{ x = 0 }}, fix = "z" }}]
loads = [{{ name = "push", at = {{ x = [900, 1200], y = [900, 1200] }}, displacement = {{ z = -{DEFLECTION} }} }}]
phases = [{{ load = "push", steps = {STEPS} }}]
[materials.c]
model = "total-strain"
E = {YOUNG}
fc = 40
ft = {FT}
Gf = {GF}
crack = "fixed"
tension = "exponential"
compression = "elastic"
crack_band = {BANDS[kind]}
"""


def concrete(ops: Any, band: float) -> None:  # noqa: ANN401
    """Exponential softening with secant unloading. IMPL-EX, because Newton's method fails on it."""
    widths = [0.25 * i for i in range(25)]
    stresses = [FT * math.exp(-width) for width in widths]
    strains = [stress / YOUNG + width * GF / FT / band for stress, width in zip(stresses, widths, strict=True)]
    damage = [1 - stress / (YOUNG * strain) for stress, strain in zip(stresses, strains, strict=True)]
    tension = ["-Te", 0.0, *strains, "-Ts", 0.0, *stresses, "-Td", 0.0, *damage]
    compression = ["-Ce", 0.0, 0.1, 0.2, "-Cs", 0.0, 0.1 * YOUNG, 0.2 * YOUNG, "-Cd", 0.0, 0.0, 0.0]
    ops.nDMaterial("ASDConcrete3D", 1, float(YOUNG), 0.2, *tension, *compression, "-implex")
    ops.uniaxialMaterial("Steel01", 2, 500.0, 2e5, 1e-4)


def solids(ops: Any) -> dict[int, list[float]]:  # noqa: ANN401
    grid, pitch = Grid((SIDE, SIDE, DEPTH), SOLIDS), SIDE / SOLIDS[0]
    ops.model("basic", "-ndm", 3, "-ndf", 3)
    concrete(ops, BANDS["solids"])
    for number, place in grid.nodes().items():
        ops.node(number, *place)
    for number, nodes in enumerate(grid.bricks, 1):
        ops.element("20NodeBrick", number, *nodes, 1)
    for line, (a, b) in product(range(2, 2 * SOLIDS[0] + 1, 2), pairwise(range(2 * SOLIDS[0] + 1))):
        for ends in (((a, line, 2), (b, line, 2)), ((line, a, 2), (line, b, 2))):
            ops.element("Truss", len(ops.getEleTags()) + 1, *(grid.numbers[end] for end in ends), BAR * pitch, 2)
    return grid.nodes()


def shells(ops: Any) -> dict[int, list[float]]:  # noqa: ANN401
    size, row = SIDE / SHELLS, SHELLS + 1
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    concrete(ops, BANDS["shells"])
    ops.nDMaterial("PlateRebar", 3, 2, 0.0)
    ops.nDMaterial("PlateRebar", 4, 2, 90.0)
    layers = [(1, (50 - BAR) / 3)] * 3 + [(3, BAR), (4, BAR)] + [(1, (100 - BAR) / (LAYERS - 3))] * (LAYERS - 3)
    ops.section("LayeredShell", 1, len(layers), *(value for layer in layers for value in layer))
    nodes = {row * i + j + 1: [size * i, size * j, 75.0] for i, j in product(range(row), repeat=2)}
    for number, place in nodes.items():
        ops.node(number, *place)
    for first in (row * i + j + 1 for i, j in product(range(SHELLS), repeat=2)):
        ops.element("ASDShellQ4", first, first, first + row, first + row + 1, first + 1, 1)
    return nodes


def push(kind: str, steps: int) -> float:
    import openseespy.opensees as ops

    nodes = solids(ops) if kind == "solids" else shells(ops)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    supported = [number for number, (x, _, _) in nodes.items() if x == 0]
    for number, (x, y, _) in nodes.items():
        held = [x == SIDE, y == SIDE, x == 0, y == SIDE, x == SIDE, max(x, y) == SIDE]
        ops.fix(number, *map(int, held[: 3 if kind == "solids" else 6]))
        if min(x, y) >= 900:
            ops.sp(number, 3, -float(DEFLECTION))
    ops.constraints("Transformation")
    ops.numberer("RCM")
    # Its tangent is not symmetric.
    ops.system("UmfPack")
    # IMPL-EX makes a step linear, so one solution serves.
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1 / steps)
    ops.analysis("Static")
    if ops.analyze(steps) != 0:
        raise SystemExit("OpenSees failed")
    ops.reactions()
    return float(4 * sum(ops.nodeReaction(number, 3) for number in supported))


def opensees() -> None:
    """A cracking slab in 20-node solids and in layered shells, beside OpenSees."""
    for kind in BANDS:
        Path("slab.toml").write_text(model(kind))
        (own, summary), peer = analyse("slab.toml"), measure([sys.executable, __file__, kind, str(STEPS)])
        # Damage there is isotropic, and here it is along the crack's normal alone.
        require_agreement(
            f"{kind}, {summary['dofs']} unknowns", summary["peak"]["load"], float(Path("load").read_text()), 0.15
        )
        compare(own, "OpenSees", peer)


if __name__ == "__main__":
    Path("load").write_text(str(push(sys.argv[1], int(sys.argv[2]))))
