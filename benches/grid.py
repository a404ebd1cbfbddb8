"""A box of 20-node bricks for the peers."""

from itertools import product

Index = tuple[int, int, int]
CORNERS = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (0, 0, 2), (2, 0, 2), (2, 2, 2), (0, 2, 2)]
EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
OFFSETS = CORNERS + [tuple((p + q) // 2 for p, q in zip(CORNERS[a], CORNERS[b], strict=True)) for a, b in EDGES]


class Grid:
    def __init__(self, size: tuple[float, float, float], cells: Index) -> None:
        self.step = [length / (2 * count) for length, count in zip(size, cells, strict=True)]
        self.numbers: dict[Index, int] = {}
        self.bricks = [
            [self.number((2 * i + a, 2 * j + b, 2 * k + c)) for a, b, c in OFFSETS]
            for i, j, k in product(*map(range, cells))
        ]

    def number(self, index: Index) -> int:
        return self.numbers.setdefault(index, len(self.numbers) + 1)

    def nodes(self) -> dict[int, list[float]]:
        return {n: [i * step for i, step in zip(at, self.step, strict=True)] for at, n in self.numbers.items()}

    def inp(self) -> str:
        """The mesh in the .inp format, with the element set `slab`."""
        lines = ["*NODE", *(f"{n}, {x:.12g}, {y:.12g}, {z:.12g}" for n, (x, y, z) in self.nodes().items())]
        lines.append("*ELEMENT, TYPE=C3D20, ELSET=slab")
        for number, nodes in enumerate(self.bricks, 1):
            lines += [f"{number}, {', '.join(map(str, nodes[:15]))},", ", ".join(map(str, nodes[15:]))]
        return "\n".join(lines) + "\n"

    def msh(self) -> str:
        """The same in Gmsh's format 2.2."""
        order = [*range(9), 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14]
        lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", "1", '3 1 "slab"', "$EndPhysicalNames"]
        lines += ["$Nodes", str(len(self.numbers))]
        lines += [f"{n} {x:.12g} {y:.12g} {z:.12g}" for n, (x, y, z) in self.nodes().items()]
        lines += ["$EndNodes", "$Elements", str(len(self.bricks))]
        lines += [f"{n} 17 2 1 1 {' '.join(str(nodes[i]) for i in order)}" for n, nodes in enumerate(self.bricks, 1)]
        return "\n".join([*lines, "$EndElements", ""])
