"""Runs a program, and takes its time and peak memory."""

import json
import os
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SOFFIT = os.environ.get("SOFFIT", str(ROOT / "target/release/soffit"))


@dataclass
class Cost:
    seconds: float
    megabytes: float
    timings: dict[str, float] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def measure(command: list[str], threads: int = 1) -> Cost:
    """Runs in the current folder; the output goes to `log` there."""
    environment = os.environ | {"OMP_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": str(threads)}
    with open("log", "w") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=log, stderr=log, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{' '.join(command)} failed:\n{Path('log').read_text()[-2000:]}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def analyse(model: Path | str, threads: int = 1, **settings: object) -> tuple[Cost, dict[str, Any]]:
    """A whole `soffit run`, report included, and its summary."""
    flags = [f"--set={name}={value}" for name, value in settings.items()]
    cost = measure([SOFFIT, "run", str(model), "--quiet", "--out=results", f"--threads={threads}", *flags])
    cost.timings = json.loads(Path("results/timings.json").read_text())
    return cost, json.loads(Path("results/summary.json").read_text())


def require_agreement(what: str, own: float, other: float, tolerance: float) -> None:
    print(f"  {what}: Soffit {own:.7g}, peer {other:.7g}")
    if not abs(own - other) <= tolerance * abs(other):
        raise SystemExit(f"The answers differ by more than {tolerance:g}, so the times are not compared.")


def split(cost: Cost) -> str:
    shares = {work: seconds / cost.seconds for work, seconds in cost.timings.items() if work != "operations"}
    shares["other"] = 1 - sum(shares.values())
    return ", ".join(f"{work} {share:.0%}" for work, share in shares.items())


def compare(own: Cost, name: str, peer: Cost) -> None:
    print(f"  Soffit {own}; {name} {peer}; {peer.seconds / own.seconds:.1f} times as fast\n    {split(own)}")
