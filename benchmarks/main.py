"""Measures msmfe's speed, memory and scaling, and prints Markdown tables. Run it on an otherwise idle machine."""
import argparse
import os
import platform
import re
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import brackets
import flow
import peer
import traffic
from problems import Problem, Problems
from runs import CORES, Failure, Solver, median, note, rate, seconds, table

METHODS = ("msmfe0", "msmfe1")
CASES = ("cube-msmfe0", "cube-msmfe1", "log-normal-msmfe0", "log-normal-msmfe1", "bone", "welded-bone")


class Benchmark:
    """Each public method is a section."""

    def __init__(self, options, folder):
        self.options, self.problems, self.solver = options, Problems(folder), Solver(folder, options.repeat)

    def _size(self, cells):
        return max(4, round(cells * self.options.shrink))

    def _cube(self, cells, method):
        return self.problems.cube(self._size(cells), method)

    def _bone(self, welded=False):
        if self.options.bone and self.options.bone.exists():
            return [(self.problems.welded_bone if welded else self.problems.bone)(self.options.bone)]
        note("The bone sample is skipped: name its file with --bone.")
        return []

    def peer(self):
        """the time beside the best of PETSc's GAMG, ICC and BoomerAMG"""
        problems = []
        for case in self.options.cases:
            kind, _, method = case.rpartition("-")
            if method != "bone":
                problems.append((self.problems.cube if kind == "cube" else self.problems.log_normal)(self._size(64), method))
            else:
                problems += self._bone(welded=kind == "welded")
        peer.section(self.solver, problems, self.options.peer_limit)

    def earlier(self):
        """the time and memory beside another build of msmfe, such as the last release"""
        if not self.options.earlier:
            return note("No other build is compared: name its program with --earlier.")
        rows, programs = [], (self.options.earlier, os.environ["MSMFE"])

        def alone(program):
            """The options for the mixed solve alone. An early build has no bracket to turn off."""
            usage = subprocess.run([program, "solve", "--help"], capture_output=True, text=True).stdout
            return ("--no-fields", "--no-bracket") if "--no-bracket" in usage else ("--no-fields",)
        cubes = [self._cube(cells, method) for cells in (64, 128) for method in METHODS]
        for problem in (*cubes, self.problems.log_normal(self._size(64), "msmfe0"), *self._bone()):
            # Runs of the two builds are interleaved, so that a machine whose speed drifts does not favour either.
            rounds = [[self.solver.start(problem, options=alone(program), program=program).finish() for program in programs]
                      for _ in range(self.options.repeat)]
            row = [problem.title, problem.method, "{} → {}".format(*(run["iterations"] for run in rounds[0]))]
            for key in (seconds, lambda run: run["elapsed"]):
                before, now = (key(median(runs, key)) for runs in zip(*rounds))
                row.append(f"{before:.2f} → {now:.2f} s ({now / before - 1:+.0%})")
            before, now = (max(run["peak_memory_bytes"] for run in runs) / 1e6 for runs in zip(*rounds))
            rows.append([*row, f"{before:.0f} → {now:.0f} MB ({now / before - 1:+.0%})"])
        columns = ["Problem", "Method", "Iterations", "Set-up and solve", "Start to exit", "Peak memory"]
        table("Beside another build", columns, rows, "One core.")

    def estimates(self):
        """the bracket's ends and estimate against extrapolated values"""
        brackets.section(self.solver, self.problems.folder, self.options.data)

    def bracket(self):
        """what the bracket adds to the time and the memory of two scans"""
        problems = self._bone()
        if self.options.data:
            problems.append(self.problems.cast_iron(self.options.data / "cast-iron/ggg40_100.raw"))
        else:
            note("The cast iron is skipped: name its folder with --data.")
        rows = []
        for problem in problems:
            # Fields are not written, since their time would hide the bracket's. The two kinds of run take turns.
            bare = ("--no-fields",) * (problem.verb == "solve")
            rounds = [[self.solver.start(problem, options=(*bare, flag)).finish() for flag in ("--no-bracket", "--bracket")]
                      for _ in range(self.options.repeat)]
            without, within = (median([run["elapsed"] for run in runs], float) for runs in zip(*rounds))
            less, more = (max(run["peak_memory_bytes"] for run in runs) / 1e6 for runs in zip(*rounds))
            rows.append([problem.title, problem.verb, f"{without:.2f} → {within:.2f} s ({within / without - 1:+.0%})",
                         f"{less:.0f} → {more:.0f} MB ({more / less - 1:+.0%})"])
        table("The bracket's cost", ["Problem", "Verb", "Start to exit", "Peak memory"], rows, "One core, with no fields written.")

    def start(self):
        """the installed tool, and AVX2 alone, beside the checkout's program"""
        tools, root = self.problems.folder / "tools", Path(__file__).resolve().parent.parent
        subprocess.run([root / "scripts/pack", tools / "packages"], check=True, stdout=sys.stderr)
        subprocess.run(["dotnet", "tool", "install", "msmfe", "--source", tools / "packages", "--tool-path", tools],
                       check=True, stdout=sys.stderr, env={**os.environ, "NUGET_PACKAGES": str(tools / "cache")})
        problem = self._cube(64, "msmfe0")
        ways = {"Checkout": {}, "Installed tool": {"program": tools / "msmfe"},
                "Installed tool, without AVX-512": {"program": tools / "msmfe", "variables": {"DOTNET_EnableAVX512": "0"}}}
        # The ways take turns, so that a machine whose speed drifts does not favour any.
        rounds = [[self.solver.start(problem, options=(), **way).finish()["elapsed"] for way in ways.values()]
                  for _ in range(self.options.repeat)]
        times = [median(runs, float) for runs in zip(*rounds)]
        table("Installed", ["Program", "Start to exit", "Over the checkout's"],
              [[name, f"{time:.2f} s", f"{time / times[0]:.2f}"] for name, time in zip(ways, times)],
              f"{problem.title}, on one core, with all results written.")

    def hard(self):
        """the iterations and the time of the hard models in a folder, beside another build if one is named"""
        if not self.options.hard:
            return note("The hard models are skipped: name their folder with --hard.")
        rows = []
        for path in sorted(self.options.hard.glob("*.toml")):
            problem = Problem(path.stem, "msmfe0", path, "solve" if "[[boundary]]" in path.read_text() else "homogenize")
            options = ("--no-bracket", *("--no-fields",) * (problem.verb == "solve"))
            # A tiny shear modulus stands for a fluid, which an earlier build cannot solve.
            fluid = ("--set", "material.1.shear=0") * ("shear = 1e-6" in path.read_text())
            builds = [(self.options.earlier, ())] * bool(self.options.earlier and not fluid) + [(None, fluid)]
            rounds = [[self.solver.start(problem, options=(*options, *more), program=program).finish() for program, more in builds]
                      for _ in range(self.options.repeat)]
            runs = [median(runs) for runs in zip(*rounds)]
            rows.append([problem.title, " → ".join(str(run["iterations"]) for run in runs),
                         " → ".join(f"{seconds(run):.2f} s" for run in runs)])
        table("Hard models", ["Model", "Iterations", "Set-up and solve"], rows, "One core.")

    def anisotropy(self):
        """a different triclinic material in each cell, beside a different isotropic one"""
        rows, cells = [], self._size(48)
        for method in METHODS:
            problems = [kind(cells, method) for kind in (self.problems.log_normal, self.problems.triclinic)]
            rounds = [[self.solver.start(problem).finish() for problem in problems] for _ in range(self.options.repeat)]
            plain, turned = (median(runs) for runs in zip(*rounds))
            rows.append([method, *(f"{seconds(run):.2f} s ({run['iterations']})" for run in (plain, turned)),
                         f"{seconds(turned) / seconds(plain):.1f}", f"{turned['peak_memory_bytes'] / cells ** 3:,.0f}"])
        table("Anisotropy", ["Method", "Isotropic", "Triclinic", "Ratio", "Bytes a triclinic cell"], rows, f"{cells}³ cells, one core.")

    def cell(self):
        """the memory that homogenize takes for a periodic cell of two phases at 128³"""
        problem = replace(self.problems.nodules(self._size(128), "msmfe0"), verb="homogenize")
        run = self.solver.start(problem, options=()).finish()
        table("Homogenization", [*self._DESCRIPTION, "Start to exit", "Bytes a voxel"],
              [[*self._describe(problem, run), f"{run['elapsed']:.1f} s", f"{run['peak_memory_bytes'] / self._size(128) ** 3:.0f}"]],
              "One rank, with the bracket; the peak is the whole process's resident memory.")

    def steps(self):
        """the iterations of a step of coupled flow"""
        flow.iterations(self.solver, self.problems, [self._size(n) for n in (16, 32, 64, 96)], METHODS, self.options.data)

    def coupling(self):
        """the time and memory of such a step, beside an elastic solve"""
        flow.cost(self.solver, self.problems, [self._size(n) for n in (64, 96)], METHODS, self.options.repeat)

    def roofline(self):
        """the operator against the memory bandwidth and the peak flops"""
        kinds = (self.problems.cube, self.problems.log_normal, self.problems.nodules)
        problems = [kind(self._size(128), method) for kind in kinds for method in METHODS] + self._bone()
        rows = []
        for problem in problems:
            note(f"roofline: {problem.title}, {problem.method}")
            words = ["taskset", "-c", str(CORES[-1]), os.environ["MSMFE"], "roofline", problem.path]
            run = subprocess.run(words, capture_output=True, text=True)
            if run.returncode != 0:
                raise Failure(run.stderr)
            header, _, *lines = (line.strip("| ").split(" | ") for line in run.stdout.splitlines())
            rows += [[problem.title, problem.method, *line[2:]] for line in lines]
        table("Roofline", header, rows, "One product on one core. It takes turns with the triad, and the best of each counts.")

    def growth(self):
        """the time for each unknown from 64³ to 160³"""
        rows = []
        for method in METHODS:
            problems = [self._cube(cells, method) for cells in (64, 128, 160)]
            # The sizes take turns, so that a machine whose speed drifts does not favour any.
            rounds = [[self.solver.start(problem).finish() for problem in problems] for _ in range(self.options.repeat)]
            medians = [median(runs) for runs in zip(*rounds)]
            first = medians[0]
            for problem, run in zip(problems, medians):
                rows.append([*self._describe(problem, run), *(f"{run['seconds'][phase]:.2f} s" for phase in ("setup", "solve")),
                             f"{rate(run) / 1e6:.2f}", f"{rate(first) / rate(run) - 1:+.0%}"])
        table("Growth with size", [*self._DESCRIPTION, "Set-up", "Solve", "Million unknowns a second", "Time an unknown"], rows,
              "One core.")

    def memory(self):
        """the bytes for each unknown at 128³"""
        kinds = (self.problems.cube, self.problems.log_normal)
        self._memory("Memory", [kind(self._size(128), method) for kind in kinds for method in METHODS])

    def largest(self):
        """256³ with msmfe1"""
        self._memory("The largest problem", [self._cube(256, "msmfe1")])

    def ranks(self):
        """two ranks against what two independent runs show that the machine allows"""
        if len(CORES) < 2:
            return note("Two ranks are skipped: there is one core.")
        rows = []
        for method in METHODS:
            problem, doubled = self._cube(96, method), self._cube(96 * 2 ** (1 / 3), method)
            alone, side_by_side, strong, weak = [], [], [], []
            # The kinds of run take turns, so that a machine whose speed drifts does not favour any.
            for _ in range(self.options.repeat):
                alone.append(self.solver.start(problem).finish())
                pair = [self.solver.start(problem, core=core) for core in (CORES[0], CORES[-1])]
                side_by_side.append(max((run.finish() for run in pair), key=seconds))
                strong.append(self.solver.start(problem, 2).finish())
                weak.append(self.solver.start(doubled, 2).finish())
            base = rate(median(alone))
            allowed = 2 * rate(median(side_by_side)) / base
            for study, solved, run in (("strong", problem, median(strong)), ("weak", doubled, median(weak))):
                rows.append([study, *self._describe(solved, run), f"{base / 1e6:.2f}", f"{rate(run) / 1e6:.2f}",
                             f"{rate(run) / base:.2f}", f"{allowed:.2f}", f"{rate(run) / base / allowed:.0%}"])
        table("Two ranks", ["Study", *self._DESCRIPTION, "Million unknowns a second, one rank", "Two ranks", "Speed-up",
                            "Allowed", "Share of it"], rows,
              f"One rank solves {self._size(96)}³. The allowed speed-up is that of two such runs side by side.")

    def iterations(self):
        """the iterations on 1 to 27 ranks"""
        counts = (1, 2, 4, 8, 27)
        problems = [self._cube(traffic.CELLS, method) for method in METHODS]
        table("Iterations and ranks", ["Problem", "Method", *(f"{ranks} rank{'s' * (ranks > 1)}" for ranks in counts)],
              [[problem.title, problem.method, *(self.solver.once(problem, ranks)["iterations"] for ranks in counts)]
               for problem in problems])

    def model(self):
        """the messages and bytes of each level, and a model of them on 1,024 and 32,768 ranks"""
        traffic.section(self.solver.once(self._cube(traffic.CELLS, "msmfe0"), 27), self.solver.timed(self._cube(64, "msmfe0")),
                        self.solver.once(self._cube(128, "msmfe0"), 64))

    def output(self):
        """the share of a 128³ run that goes on writing, and the whole time of a tiny problem"""
        rows = []
        for problem in (self._cube(128, "msmfe0"), self._cube(128, "msmfe1"), self.problems.cube(8, "msmfe0")):
            runs = [self.solver.start(problem, options=()).finish() for _ in range(self.options.repeat)]
            run = median(runs, key=lambda summary: summary["elapsed"])
            rows.append([*self._describe(problem, run), f"{run['elapsed']:.2f} s", f"{run['seconds']['output']:.2f} s",
                         f"{run['seconds']['output'] / run['elapsed']:.0%}"])
        table("Whole runs", [*self._DESCRIPTION, "Start to exit", "Writing", "Its share"], rows,
              "One core, with all results written.")

    def cases(self):
        """ten load cases on one set-up, beside ten separate runs"""
        together, apart = self.problems.depletion(self._size(48), 10)
        shared, separate = [], []
        # The two ways take turns, so that a machine whose speed drifts does not favour either.
        for _ in range(self.options.repeat):
            shared.append(self.solver.start(together, options=()).finish())
            runs = [self.solver.start(problem, options=()).finish() for problem in apart]
            separate.append({key: sum(run[key] for run in runs) for key in ("elapsed", "iterations")})
            for case, run in zip(shared[-1]["cases"].values(), runs, strict=True):
                if abs(case["strain_energy"] / run["strain_energy"] - 1) > 1e-6:
                    raise Failure(f"case {case['case']} has another strain energy than its separate run.")
        one, ten = (median(runs, key=lambda run: run["elapsed"]) for runs in (shared, separate))
        table("Load cases", [*self._DESCRIPTION, "Start to exit", "Iterations of separate runs", "Their time", "Share of it"],
              [[*self._describe(together, one), f"{one['elapsed']:.2f} s", ten["iterations"], f"{ten['elapsed']:.2f} s",
                f"{one['elapsed'] / ten['elapsed']:.0%}"]],
              "One core, with all results written. The ten pressure fields are unrelated, so a solution hardly helps the next.")

    _DESCRIPTION = ("Problem", "Method", "Unknowns", "Iterations")

    @staticmethod
    def _describe(problem, run):
        return [problem.title, problem.method, f"{run['unknowns']:,}", run["iterations"]]

    def _memory(self, title, problems):
        runs = [self.solver.once(problem) for problem in problems]
        table(title, [*self._DESCRIPTION, "Set-up and solve", "Peak memory", "Bytes an unknown"],
              [[*self._describe(problem, run), f"{seconds(run):.1f} s", f"{run['peak_memory_bytes'] / 1e9:.2f} GB",
                f"{run['peak_memory_bytes'] / run['unknowns']:.0f}"] for problem, run in zip(problems, runs)],
              "One rank; the peak is the whole process's resident memory.")


SECTIONS = {name: method for name, method in vars(Benchmark).items() if not name.startswith("_")}


def read_options():
    parser = argparse.ArgumentParser(
        prog="scripts/benchmark", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="sections:\n" + "\n".join(f"  {name:12}{method.__doc__}" for name, method in SECTIONS.items()))
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="the default is all of them")
    parser.add_argument("--cases", type=lambda text: text.split(","), default=CASES, help=f"the peer's, of {','.join(CASES)}")
    parser.add_argument("--bone", type=Path, metavar="FILE", help="trab1240_labels.npz, from wallematthias/parosol-py")
    parser.add_argument("--data", type=Path, metavar="FOLDER",
                        help="holds bone/ with that file and tibia_labels.npz, cast-iron/ggg40_100.raw from cortezpedro/chfem, "
                             "and spe9/PERMVALUES.DATA from OPM/opm-data")
    parser.add_argument("--hard", type=Path, metavar="FOLDER", help="problem files for the section of that name")
    parser.add_argument("--earlier", type=Path, metavar="PROGRAM", help="what scripts/build prints in another checkout")
    parser.add_argument("--repeat", type=int, default=3, metavar="N", help="timed runs, of which the median counts (3)")
    parser.add_argument("--peer-limit", type=float, default=300, metavar="SECONDS", help="the most that a peer may take (300)")
    parser.add_argument("--shrink", type=float, default=1, metavar="FACTOR", help="scales the cubes' edges, for a quick trial")
    options = parser.parse_args()
    options.bone = options.bone or options.data and options.data / "bone/trab1240_labels.npz"
    for given, known in ((options.sections, SECTIONS), (options.cases, CASES)):
        if unknown := [name for name in given if name not in known]:
            parser.error(f"{unknown[0]} is not one of {', '.join(known)}")
    if min(options.repeat, options.peer_limit, options.shrink) <= 0:
        parser.error("--repeat, --peer-limit and --shrink take positive numbers")
    return options


def describe_machine():
    processor = Path("/proc/cpuinfo").read_text()
    name = re.search(r"model name\s*: (.*)", processor)
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2 ** 30
    version = subprocess.run([os.environ["MSMFE"], "--version"], check=True, capture_output=True, text=True).stdout.strip()
    return (f"{version} on {len(CORES)} cores of {name[1] if name else platform.machine()}"
            f"{' with AVX-512' * ('avx512f' in processor)}, and {memory:.0f} GiB.")


def main():
    options = read_options()
    print(f"{describe_machine()}\n", flush=True)
    failed = []
    with tempfile.TemporaryDirectory(prefix="msmfe-benchmark-") as folder:
        benchmark = Benchmark(options, Path(folder))
        for name in options.sections or SECTIONS:
            try:
                SECTIONS[name](benchmark)
            except Failure as failure:
                note(f"{name}: {failure}")
                failed.append(name)
    if failed:
        sys.exit(f"error: these sections failed: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
