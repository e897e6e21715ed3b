"""The problems that the benchmark solves."""
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

CUBE = """
[grid]
cells = [{n}, {n}, {n}]
size = [1.0, 1.0, 1.0]
{fields}
[[material]]
young = {young}
poisson = 0.3

[[boundary]]
side = "x-"
displacement = [0, 0, 0]

[load]
body_force = [0, 0, -1]
"""

BONE = """
[grid]
spacing = [0.0607, 0.0607, 0.0607]

[fields]
labels = {{ file = '{path}', dataset = "labels" }}

[[material]]
young = 10000
poisson = 0.3

[[material]]
where = "labels == 0"
void = true

[[boundary]]
side = "z-"
displacement = [0, 0, 0]

[[boundary]]
side = "z+"
displacement = [0, 0, -0.07648]
"""


CRYSTAL = [[69, 34, 31, 5, -2, -1], [34, 183, 6, -4, -8, -6], [31, 6, 180, -9, 7, -9],
           [5, -4, -9, 25, -2, -7], [-2, -8, 7, -2, 27, 1], [-1, -6, -9, -7, 1, 34]]

CAST_IRON = """
[grid]
cells = [100, 100, 100]
size = [1.0, 1.0, 1.0]

[fields]
grey = {{ file = '{path}', type = "uint8" }}

[[material]]
young = 210
poisson = 0.3

[[material]]
where = "grey == 87"
young = 39.7
poisson = 0.2225
"""


@dataclass(frozen=True)
class Problem:
    title: str
    method: str
    path: Path
    verb: str = "solve"


class Problems:
    """Writes problem files into a folder."""

    def __init__(self, folder):
        self.folder = folder

    def cube(self, n, method):
        """The unit cube, clamped on one side, under its own weight."""
        return self.write(f"cube-{n}", f"Clamped cube, {n}³", method, CUBE.format(n=n, fields="", young=1))

    def log_normal(self, n, method):
        """That cube with an independent Young's modulus in each cell, whose logarithm has the deviation 1.5."""
        field = self.folder / f"young-{n}.npy"
        if not field.exists():
            np.save(field, np.random.default_rng(1).lognormal(sigma=1.5, size=(n, n, n)))
        return self._with_moduli(f"log-normal-{n}", f"Log-normal E, {n}³", method, n, field)

    def triclinic(self, n, method):
        """The log-normal cube, of a triclinic crystal that has a random orientation in each cell."""
        rng, fields = np.random.default_rng(1), "\n[fields]\n"
        for name in ["s", "qw", "qx", "qy", "qz"]:
            values = rng.lognormal(sigma=1.5, size=(n, n, n)) if name == "s" else rng.normal(size=(n, n, n))
            np.save(self.folder / f"crystal-{name}-{n}.npy", values)
            fields += f'{name} = {{ file = "crystal-{name}-{n}.npy" }}\n'
        stiffness = [[f"{entry}*s" for entry in row] for row in CRYSTAL]
        material = f'stiffness = {stiffness}\norientation = {{ quaternion = ["qw", "qx", "qy", "qz"] }}'
        text = CUBE.format(n=n, fields=fields, young=1).replace("young = 1\npoisson = 0.3", material)
        return self.write(f"triclinic-{n}", f"Triclinic, {n}³", method, text)

    def nodules(self, n, method):
        """That cube with spheres of a softer material at random, which fill about a tenth of it, as in cast iron."""
        field = self.folder / f"nodules-{n}.npy"
        if not field.exists():
            young, (x, y, z) = np.ones((n, n, n)), np.ogrid[:n, :n, :n]
            for a, b, c in np.random.default_rng(1).uniform(0, n, size=(100, 3)):
                young[(x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2 < (n / 16) ** 2] = 0.2
            np.save(field, young)
        return self._with_moduli(f"nodules-{n}", f"Nodules, {n}³", method, n, field)

    def bone(self, path):
        """parosol-py's trabecular bone sample, compressed by 1%. Its struts are too thin for msmfe1."""
        return self.write("bone", "Bone sample", "msmfe0", BONE.format(path=path.resolve()))

    def welded_bone(self, path):
        """The same as the bone solvers take it."""
        return self.write("welded-bone", "Bone sample, welded", "trilinear", 'contacts = "welded"' + BONE.format(path=path.resolve()))

    def cast_iron(self, path):
        """chfem's scan of cast iron, as a periodic cell."""
        return replace(self.write("cast-iron", "Cast iron", "msmfe0", CAST_IRON.format(path=path.resolve())), verb="homogenize")

    def depletion(self, n, count):
        """That cube under so many unrelated pore pressures: one problem with them as cases, and one problem for each."""
        rng, (x, y, z) = np.random.default_rng(1), np.ogrid[:n, :n, :n]
        for step in range(count):
            wells = rng.uniform(0, n, size=(5, 3))
            pressure = sum(-10 * np.exp(-((x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2) / (n / 6) ** 2) for a, b, c in wells)
            np.save(self.folder / f"pressure-{n}-{step}.npy", pressure)

        def text(step):
            fields = f'\n[fields]\np = {{ file = "pressure-{n}-{step}.npy" }}\n'
            return CUBE.format(n=n, fields=fields, young=1).replace("body_force = [0, 0, -1]", 'pore_pressure = "p"')

        cases = "".join(f'\n[[case]]\nname = "{step}"\nset = {{ "fields.p.file" = "pressure-{n}-{step}.npy" }}\n'
                        for step in range(count))
        title = f"Cube under pore pressures, {n}³"
        return (self.write(f"cases-{n}", title, "msmfe0", text(0) + cases),
                [self.write(f"case-{n}-{step}", title, "msmfe0", text(step)) for step in range(count)])

    def _with_moduli(self, name, title, method, n, field):
        fields = f'\n[fields]\nmodulus = {{ file = "{field.name}" }}\n'
        return self.write(name, title, method, CUBE.format(n=n, fields=fields, young='"modulus"'))

    def write(self, name, title, method, text):
        path = self.folder / f"{name}-{method}.toml"
        path.write_text(f'method = "{method}"\n{text}')
        return Problem(title, method, path)
