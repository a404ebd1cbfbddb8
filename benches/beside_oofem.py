"""Half of a beam in three-point bending, in plane stress, pushed until it is a plastic hinge."""

import sys
from pathlib import Path

from measure import analyse, compare, measure, require_agreement

ALONG, UP, SIZE, DEFLECTION = 60, 8, 25, 20
# Secant stiffness with a predictor. Without the predictor OOFEM diverges, and on the elastic stiffness it crawls.
STEPS, SOLVER = 50, "initialguess 1 stiffmode 1 manrmsteps 10"
BEAM = f"""format = 1
kind = "plane-stress"
materials.s = {{ model = "ideal-plastic", fy = 500 }}
blocks = [{{ from = [0, 0], to = [1500, 200], size = {SIZE}, order = 1, thickness = 150, material = "c" }}]
bars = [{{ points = [[0, 25], [1500, 25]], area = 150, material = "s" }}]
supports = [{{ at = {{ x = 0 }}, fix = "y" }}, {{ at = {{ x = 1500 }}, fix = "x" }}]
loads = [{{ name = "push", at = {{ x = 1500 }}, displacement = {{ y = -{DEFLECTION} }} }}]
phases = [{{ load = "push" }}]
[materials.c]
model = "total-strain"
E = 30000
fc = 40
ft = 3
Gf = 0.1
tension = "exponential"
compression = "elastic"
shear_retention = 0.01
"""
RUN = """import oofem
reader = oofem.OOFEMTXTDataReader("beam.in")
problem = oofem.InstanciateProblem(reader, oofem.problemMode.processor, False, None, False)
problem.checkProblemConsistency()
problem.init()
problem.solveYourself()
problem.terminateAnalysis()
"""


def node(i: int, j: int) -> int:
    return i * (UP + 1) + j + 1


def oofem_input() -> str:
    nodes = [f"node {node(i, j)} coords 3 {SIZE * i} {SIZE * j} 0" for i in range(ALONG + 1) for j in range(UP + 1)]
    cells = [(node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)) for i in range(ALONG) for j in range(UP)]
    elements = [f"planestress2d {n} nodes 4 {a} {b} {c} {d} crosssect 1" for n, (a, b, c, d) in enumerate(cells, 1)]
    for i in range(ALONG):
        elements.append(f"truss2d {len(elements) + 1} nodes 2 {node(i, 1)} {node(i + 1, 1)} cs 1 crosssect 2")
    lines = [
        "beam.out\nbeam",
        f"StaticStructural nsteps {STEPS} rtolf 1e-3 maxiter 3000 {SOLVER} nmodules 0",
        f"domain 2dPlaneStress\nOutputManager tsteps_out {{{STEPS}}} dofman_all",
        f"ndofman {len(nodes)} nelem {len(elements)} ncrosssect 2 nmat 2 nbc 3 nic 0 nltf 1 nset 2",
        *nodes,
        *elements,
        "SimpleCS 1 thick 150 material 1\nSimpleCS 2 area 150 material 2",
        "ConcreteFCM 1 d 0 tAlpha 0 E 30000 n 0.2 Gf 0.1 ft 3 softType 1 shearType 1 beta 0.01",
        "MisesMat 2 d 0 tAlpha 0 E 200000 n 0.3 sig0 500 H 0 omega_crit 0 a 0",
        "BoundaryCondition 1 loadTimeFunction 1 dofs 1 2 values 1 0 set 1",
        "BoundaryCondition 2 loadTimeFunction 1 dofs 1 1 values 1 0 set 2",
        f"BoundaryCondition 3 loadTimeFunction 1 dofs 1 2 values 1 {-DEFLECTION} set 2",
        f"PiecewiseLinFunction 1 t 2 0 {STEPS} f(t) 2 0 1",
        *(f"set {n} noderanges {{({node(i, 0)} {node(i, UP)})}}" for n, i in ((1, 0), (2, ALONG))),
    ]
    return "\n".join(lines) + "\n"


def oofem() -> None:
    """A reinforced beam to failure in plane stress, beside OOFEM."""
    Path("beam.toml").write_text(BEAM)
    Path("beam.in").write_text(oofem_input())
    (own, _), peer = analyse("beam.toml"), measure([sys.executable, "-c", RUN])
    last = Path("beam.out").read_text().rsplit("R E A C T I O N S", 1)[1]
    rows = [line.split() for line in last.splitlines() if "reaction" in line]
    load = sum(float(row[5]) for row in rows if int(row[1]) <= UP + 1)
    # The two crack models differ, but the yielded steel sets the load.
    require_agreement("load", float(Path("results/curve.csv").read_text().splitlines()[-1].split(",")[3]), load, 0.1)
    compare(own, "OOFEM", peer)
