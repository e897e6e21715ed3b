"""Sets the bracket and its estimate beside the value that msmfe0 extrapolates to, on small bodies of different kinds."""
import numpy as np

from problems import Problem
from runs import table

CLAMP = '[[boundary]]\nside = "{}"\ndisplacement = [0, 0, 0]\n'
SHORTENED = CLAMP.format("z-") + '[[boundary]]\nside = "z+"\ndisplacement = [0, 0, -0.1]\n'
SHEARED = CLAMP.format("z-") + '[[boundary]]\nside = "z+"\ndisplacement = [0.1, 0, 0]\n'
PUSHED = CLAMP.format("z-") + '[[boundary]]\nside = "z+"\nforce = [0, 0, -1]\n'
BENT = CLAMP.format("x-") + '[[boundary]]\nside = "x+"\nforce = [0, 0, -1]\n'
HANGING = CLAMP.format("x-") + "[load]\nbody_force = [0, 0, -1]\n"

BODY = """
[grid]
spacing = [1, 1, 1]

[fields]
modulus = {{ file = "{name}.npy" }}

[[material]]
void = true

[[material]]
where = "modulus > 0"
young = "modulus"
poisson = {poisson}

[solver]
drop_loose_pieces = true

{loads}"""


def gyroid(n, level):
    z, y, x = np.meshgrid(*[(np.arange(n) + 0.5) * 2 * np.pi / n] * 3, indexing="ij")
    return np.sin(x) * np.cos(y) + np.sin(y) * np.cos(z) + np.sin(z) * np.cos(x) > level


def struts(n, radius):
    """The four diagonals of a cube."""
    points = np.stack(np.meshgrid(*[np.arange(n) + 0.5 - n / 2] * 3, indexing="ij"), axis=-1)
    along = np.max([abs(points @ [1, a, b]) for a in (1, -1) for b in (1, -1)], axis=0)
    return (points ** 2).sum(axis=-1) - along ** 2 / 3 < radius ** 2


def spheres(n, count, radius, seed):
    points = np.stack(np.mgrid[:n, :n, :n], axis=-1)
    centres = np.random.default_rng(seed).uniform(0, n, size=(count, 3))
    return np.any([((points - centre) ** 2).sum(axis=-1) < radius ** 2 for centre in centres], axis=0)


def bodies(data):
    """Each has a title, its Young's moduli by (z, y, x), its loads and a Poisson ratio. `data` is the public scans' folder."""
    if data and data.exists():
        bone = np.load(data / "bone/trab1240_labels.npz")["labels"]
        iron = np.fromfile(data / "cast-iron/ggg40_100.raw", np.uint8).reshape(100, 100, 100)
        [tibia] = np.load(data / "bone/tibia_labels.npz").values()
        yield "Trabecular bone, 32³", bone[40:72, 40:72, 40:72] > 0, SHORTENED, 0.3
        yield "Tibia, 20³", tibia[30:50, 40:60, 20:40] > 0, SHORTENED, 0.3
        yield "Cast iron, 12³", np.where(iron[:12, :12, :12] == 87, 39.7, 210), SHORTENED, 0.3
    yield "Gyroid, 16³", gyroid(16, 0.6), SHORTENED, 0.3
    yield "Gyroid under a force, 16³", gyroid(16, 0.6), PUSHED, 0.3
    yield "Strut lattice, 16³", struts(16, 1.8), SHORTENED, 0.3
    yield "Porous rock in shear, 12³", ~spheres(12, 14, 2.4, 1), SHEARED, 0.25
    yield "Two phases at contrast 100, 10³", np.where(spheres(10, 20, 1.8, 2), 100, 1), SHORTENED, 0.3
    yield "Log-normal, 10³", np.random.default_rng(1).lognormal(sigma=2, size=(10, 10, 10)), SHORTENED, 0.3
    yield "Milder log-normal, 10³", np.random.default_rng(3).lognormal(sigma=1.5, size=(10, 10, 10)), SHORTENED, 0.3
    yield "Two phases at contrast 10, under a force, 10³", np.where(spheres(10, 20, 1.8, 5), 10, 1), PUSHED, 0.3
    yield "Foam under its weight, 12³", ~spheres(12, 24, 2.4, 7), HANGING, 0.3
    yield "Beam, 20 × 1 × 1", np.ones((1, 1, 20)), BENT, 0.3
    yield "Beam, 20 × 2 × 2", np.ones((2, 2, 20)), BENT, 0.3
    yield "Plate under its weight, 12 × 12 × 1", np.ones((1, 12, 12)), HANGING, 0.3
    yield "Rubber block, 6³", np.ones((6, 6, 6)), SHORTENED, 0.499


def measure(solver, folder, number, title, moduli, loads, poisson):
    name = f"bracket-{number}"
    np.save(folder / f"{name}.npy", moduli.astype(float))
    (folder / f"{name}.toml").write_text(BODY.format(name=name, poisson=poisson, loads=loads))
    problem = Problem(title, "msmfe0", folder / f"{name}.toml")
    runs = [solver.start(problem, options=("--no-fields", "--refine", str(k), "--bracket" if k == 1 else "--no-bracket")).finish()
            for k in (1, 2, 4)]

    # Each bracketed quantity here is in proportion to the strain energy.
    coarse, middle, fine = (run["strain_energy"] for run in runs)
    limit = fine + (fine - middle) ** 2 / (2 * middle - coarse - fine)
    ends = runs[0]["bracket"]
    mixed = coarse / limit - 1
    if not ends["trilinear"]:
        return [title, f"{mixed:+.1%}", "none", "none", ""]
    trilinear = ends["trilinear"]["strain_energy"] / limit - 1
    estimate = f"{ends['estimate']['strain_energy'] / limit - 1:+.1%}" if ends["estimate"] else "none"
    return [title, f"{mixed:+.1%}", f"{trilinear:+.1%}", estimate, "yes" if mixed * trilinear <= 0 else "no"]


def section(solver, folder, data):
    table("The bracket", ["Body", "`msmfe0`", "Trilinear", "Estimate", "Inside"],
          [measure(solver, folder, number, *body) for number, body in enumerate(bodies(data))],
          "Errors against the value that msmfe0 extrapolates to from 1, 2 and 4 times the resolution.")
