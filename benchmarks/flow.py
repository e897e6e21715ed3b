"""The iterations, time and memory of coupled flow."""
from problems import CUBE
from runs import median, note, table

# An undrained step, and then steps whose lengths cover eight orders of magnitude. Consolidation takes a time of about 1.
TIMES = [0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1, 10, 100]

FLUID = """
[[boundary]]
side = "z+"
pore_pressure = 0

[flow]
steps = {times}
"""

SPE9 = """
[grid]
cells = [24, 25, 15]
size = [2194.56, 2286, 109.4]
pad = {{ x = 5e3, y = 5e3, z = [3e3, 2.7e3], growth = 1.5 }}

[fields]
k = {{ file = '{path}', keyword = "PERMX", z_direction = "up", outside = 0 }}

[[material]]
young = 10e9
poisson = 0.3
storage = {storage}
mobility = 0

[[material]]
where = "k > 0"
young = 5e9
poisson = 0.25
storage = {storage}
mobility = ["k*9.869e-13", "k*9.869e-13", "k*9.869e-15"]

[[boundary]]
side = ["x-", "x+", "y-", "y+", "z-"]
roller = true

[flow]
source = "if(k > 0 and abs(x - 1050) < 46 and abs(y - 1143) < 46, -1e-8, 0)"
steps = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9]
"""


def wet_cube(problems, n, method, storage=0, times=TIMES):
    """The clamped cube, saturated and drained on top."""
    text = CUBE.format(n=n, fields="", young=1).replace("poisson = 0.3", f"poisson = 0.3\nmobility = 1\nstorage = {storage}")
    return problems.write(f"wet-cube-{n}-{storage}-{len(times)}", f"Wet cube, {n}³", method, text + FLUID.format(times=times))


def iterations(solver, problems, sizes, methods, data):
    def counts(problem):
        steps = [step["iterations"] for step in solver.once(problem)["steps"]]
        return f"{min(steps)} to {max(steps)}"

    rows = [[f"Wet cube, {n}³", method, *(counts(wet_cube(problems, n, method, storage)) for storage in (0, 1))]
            for n in sizes for method in methods]
    if data:
        deck = (data / "spe9/PERMVALUES.DATA").resolve()
        for method in methods:
            fields = [problems.write(f"spe9-{storage}", "SPE9", method, SPE9.format(path=deck, storage=storage)) for storage in (0, 3e-10)]
            rows.append(["SPE9 in a sealed burden", method, *map(counts, fields)])
    else:
        note("SPE9 is skipped: name its folder with --data.")
    table("Iterations of a step", ["Problem", "Method", "Without storage", "With storage"], rows)


def cost(solver, problems, sizes, methods, repeat):
    def work(run):
        return run["seconds"]["solve"] + run["seconds"]["recovery"]

    rows = []
    for n in sizes:
        for method in methods:
            kinds = problems.cube(n, method), wet_cube(problems, n, method), wet_cube(problems, n, method, times=[0])
            # The kinds take turns, so that a machine whose speed drifts does not favour any.
            rounds = [[solver.start(problem).finish() for problem in kinds] for _ in range(repeat)]
            dry, wet, first = (median(runs, work) for runs in zip(*rounds))
            whole = dry["seconds"]["setup"] + work(dry)
            steps = work(wet) / len(TIMES), work(first)
            rows.append([f"{n}³", method, f"{whole:.2f} s ({work(dry):.2f} s)",
                         *(f"{step / whole:.1f} ({step / work(dry):.1f})" for step in steps),
                         f"{wet['peak_memory_bytes'] / dry['peak_memory_bytes']:.2f}"])
    table("The cost of a step", ["Cube", "Method", "Elastic solve", "Mean step", "Undrained first step", "Peak memory"], rows,
          "One core, over the dry cube's. Both include the stress recovery. In brackets, the elastic solve has no set-up.")
