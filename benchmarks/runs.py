"""Runs msmfe, and reads its summaries."""
import json
import os
import shutil
import subprocess
import sys
import time
from itertools import count

CORES = sorted(os.sched_getaffinity(0))


class Failure(Exception):
    """Ends one section. The others still run."""


def seconds(summary):
    """The time that is compared everywhere: local elimination, multigrid set-up and the solve."""
    return summary["seconds"]["setup"] + summary["seconds"]["solve"]


def rate(summary):
    return summary["unknowns"] / seconds(summary)


def median(summaries, key=seconds):
    return sorted(summaries, key=key)[len(summaries) // 2]


def note(text):
    print(text, file=sys.stderr, flush=True)


def table(title, header, rows, remark=""):
    lines = [header, ["---"] * len(header), *rows]
    print(f"## {title}\n")
    print("\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines))
    print(f"\n{remark}\n" if remark else "", flush=True)


class Run:
    """One solve, which starts at once. One rank is kept on one core."""

    def __init__(self, problem, output, ranks, options, core, keep=False, program=None, variables=None):
        self.output, self.keep = output, keep
        launcher = os.environ.get("MSMFE_MPIEXEC", "mpiexec.mpich").split()
        binding = ["-bind-to", "core"] if ranks <= len(CORES) else []
        start = ["taskset", "-c", str(core)] if ranks == 1 else [*launcher, *binding, "-n", str(ranks)]
        words = [*start, program or os.environ["MSMFE"], problem.verb, problem.path, "--output", output, "--quiet", *options]
        self.began = time.perf_counter()
        self.process = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True,
                                        env={**os.environ, **(variables or {})})

    def finish(self):
        errors = self.process.communicate()[1]
        elapsed = time.perf_counter() - self.began
        if self.process.returncode != 0:
            raise Failure(f"{' '.join(map(str, self.process.args))}\n{errors}")
        summary = json.loads((self.output / "summary.json").read_text())
        if not self.keep:
            shutil.rmtree(self.output)
        return {**summary, "elapsed": elapsed}


class Solver:
    """Makes runs, and remembers them, so that sections which need the same run share it."""

    def __init__(self, folder, repeats):
        self.repeats = repeats
        self._outputs = (folder / f"run-{n}" for n in count())
        self._done = {}

    def start(self, problem, ranks=1, options=("--no-fields", "--no-bracket"), core=CORES[-1], program=None, variables=None):
        note(f"msmfe: {problem.title}, {problem.method}, {ranks} rank{'s' * (ranks > 1)}")
        return Run(problem, next(self._outputs), ranks, options, core, program=program, variables=variables)

    def once(self, problem, ranks=1):
        """For counts, which do not vary."""
        return self._runs(problem, ranks, 1)[0]

    def timed(self, problem, ranks=1):
        """The median run."""
        return median(self._runs(problem, ranks, self.repeats))

    def export(self, problem, read):
        """Solves with the fields and the matrix written, and returns what is read from their folder."""
        output = next(self._outputs)
        Run(problem, output, 1, ("--export-matrix", output, "--no-bracket"), CORES[-1], keep=True).finish()
        system = read(output)
        shutil.rmtree(output)
        return system

    def _runs(self, problem, ranks, wanted):
        runs = self._done.setdefault((problem, ranks), [])
        while len(runs) < wanted:
            runs.append(self.start(problem, ranks).finish())
        return runs
