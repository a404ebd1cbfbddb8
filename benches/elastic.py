"""Linear models: against CalculiX, and as they grow."""

import sys
from pathlib import Path

from grid import Grid
from measure import ROOT, SOFFIT, analyse, compare, measure, require_agreement, split

SLAB = ROOT / "benches/elastic-slab.toml"
DENSE_PRODUCT = """import sys, timeit, numpy
a, b = numpy.random.rand(2, 2500, 2500).astype(sys.argv[1])
print(2 * 2500**3 / min(timeit.repeat(lambda: a @ b, number=1, repeat=3)) / 1e9)
"""


def calculix() -> None:
    """The slab of 81,000 unknowns, beside CalculiX; for each the best of three runs, taken in turn."""
    grid = Grid((4000, 2000, 250), (48, 24, 5))
    held = "".join(f"{number}, 1, 3\n" for (i, _, _), number in grid.numbers.items() if i in (0, 96))
    Path("slab.inp").write_text(
        f"{grid.inp()}*NSET, NSET=middle\n{grid.numbers[48, 24, 5]}\n*MATERIAL, NAME=c\n*ELASTIC\n30000, 0.2\n"
        f"*DENSITY\n1e-3\n*SOLID SECTION, ELSET=slab, MATERIAL=c\n*BOUNDARY\n{held}*STEP\n*STATIC\n"
        "*DLOAD\nslab, GRAV, 1, 0, 0, -1\n*NODE PRINT, NSET=middle\nU\n*NODE FILE\nU\n*END STEP\n"
    )
    for threads in (1, 2):
        runs = [(measure(["ccx", "slab"], threads), *analyse(SLAB, threads)) for _ in range(3)]
        peer = min((run[0] for run in runs), key=lambda cost: cost.seconds)
        _, own, summary = min(runs, key=lambda run: run[1].seconds)
        deflection = float(Path("slab.dat").read_text().split()[-1])
        require_agreement("deflection", summary["monitors"]["deflection"], deflection, 1e-4)
        compare(own, f"CalculiX on {threads} thread(s)", peer)
        rate = own.timings["operations"] / own.timings["factorisation"] / 1e9
        for precision in ("float32", "float64"):
            measure([sys.executable, "-c", DENSE_PRODUCT, precision], threads)
            dense = float(Path("log").read_text())
            print(f"    factorisation in float32 {rate:.0f} Gflop/s: {rate / dense:.0%} of a product in {precision}")


def growth() -> None:
    """The same slab, up to 800,000 unknowns."""
    for nx, nz in ((24, 4), (48, 5), (96, 6), (134, 7)):
        cost, summary = analyse(SLAB, 2, nx=nx, ny=nx // 2, nz=nz)
        print(f"  {summary['dofs']} unknowns: {cost}; {split(cost)}")


def tandem() -> None:
    """A shell deck with a tandem at 200 positions."""
    cost, summary = analyse(ROOT / "benches/moving-tandem.toml", 2)
    size = Path("results/report.html").stat().st_size / 1e6
    print(f"  {summary['dofs']} unknowns, {summary['steps']} positions: {cost}; report {size:.1f} MB")


def reading() -> None:
    """A mesh of a million nodes, with and without 10,000 bars."""
    grid = Grid((10000, 10000, 1200), (140, 140, 12))
    Path("mesh.inp").write_text(grid.inp())
    Path("mesh.msh").write_text(grid.msh())
    # An unknown load is the last fault that is found, so the run ends when all is read.
    model = (
        "format = 1\nkind = '3d'\nmesh = { file = 'mesh.inp', unit = 'mm' }\nphases = [{ load = 'none' }]\n"
        "materials.c = { model = 'elastic', E = 3e4 }\nblocks = [{ group = 'slab', material = 'c' }]\n"
    )
    bars = "".join(
        f"[[bars]]\npoints = [[9, {y}.5, 40], [999, {y}.5, 40]]\narea = 9\nmaterial = 'c'\n" for y in range(10_000)
    )
    for name, text in ((".inp", model), (".msh", model.replace(".inp", ".msh")), (".inp and bars", model + bars)):
        Path("model.toml").write_text(text)
        print(f"  {name}:", measure(["sh", "-c", '"$0" check model.toml 2>&1 | grep "there is no load"', SOFFIT]))
