"""
Counts each level's messages, checks a model of them against the counts, and extends it to machines that we do not have.
On its own it takes the summary.json files of clamped cubes, run with --profile: the first sets the finest level's exchanges.
"""
import json
import math
import re
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from runs import table

CELLS = 96
MODEL_BLOCK = 64
MODEL_RANKS = ((16, 8, 8), (32, 32, 32))

# The rules of Hierarchy.cs, CycleBudget.cs and CoarseLevel.cs in src/Msmfe.Core/Multigrid for a solid of one material, with the
# values of src/Msmfe.Core/Solvers/Tuning.cs. A node costs 4: itself and three edges.
FEWEST_NODES_ON_A_RANK = 400
MOST_DIRECT_NODES = 32
MOST_SHARED_CYCLES, FEWEST_NODES_ACROSS = 4, 16
SHARE, DECAY, NODE_COST, ROUND_COST, SMALL_BLOCK = 0.7, 0.93, 4, 20_000, 64 ** 3
FIRST_STEPS, STEPS = 1, 2

# A coarse node's bytes: in a correction, in a smoothing step, in the pressures that follow either, and when it is gathered.
CORRECTION_BYTES, STEP_BYTES, PRESSURE_BYTES, GATHERED_BYTES = 24, 12, 4, 32

# Assumed, not measured: a message's latency in seconds, and one rank's share of the bandwidth in bytes a second.
LATENCY, BANDWIDTH = 2e-6, 1e9

# The model may differ from a count by this share.
TOLERANCE = 0.02


@dataclass
class Traffic:
    messages: float = 0
    sent: float = 0

    def add(self, messages, sent):
        self.messages += messages
        self.sent += sent


@dataclass
class Level:
    """One iteration's traffic on one level, of the busiest rank and of all together."""
    ranks: int
    nodes: int
    cycles: int
    allreduces: float
    busiest: Traffic
    total: Traffic

    @property
    def seconds(self):
        return LATENCY * (self.busiest.messages + self.allreduces * math.log2(self.ranks)) + self.busiest.sent / BANDWIDTH


class Blocks:
    """A level's blocks, as their widths in nodes along each axis."""

    def __init__(self, widths):
        self.widths = widths
        self.ranks = math.prod(map(len, widths))
        self.nodes = math.prod(map(sum, widths))
        self.largest = math.prod(map(max, widths))

    @staticmethod
    def even(cells, blocks):
        return Blocks([[count // parts] * parts for count, parts in zip(cells, blocks)])

    def coarsened(self):
        return Blocks([[math.ceil(width / 2) for width in axis] for axis in self.widths])

    def gathered(self, width):
        return Blocks([[sum(axis[first:first + width]) for first in range(0, len(axis), width)] for axis in self.widths])

    def exchange(self, passes_on):
        """Of the busiest rank and of all: the messages and the nodes of one halo. The cells' halo passes ghosts on."""
        busiest, total = Traffic(), Traffic()
        parts = [len(axis) for axis in self.widths]
        most, whole = [max(axis) for axis in self.widths], [sum(axis) for axis in self.widths]
        for axis in range(3):
            sides, cuts = min(parts[axis] - 1, 2), 2 * (parts[axis] - 1)
            busiest.add(sides, sides * math.prod(most) / most[axis])
            total.add(cuts * self.ranks / parts[axis], cuts * math.prod(whole) / whole[axis])
            most[axis] += sides * passes_on
            whole[axis] += cuts * passes_on
        return busiest, total


def count(summary):
    """By level, the counts for one iteration. The Krylov solver's own traffic goes to level 0."""
    levels = defaultdict(Counter)
    for name, entry in summary["profile"].items():
        kind = name.rpartition("/")[2]
        if name.startswith("solve/") and kind in ("halo", "gather", "allreduce"):
            level = int(match[1]) if (match := re.search(r"level (\d+)", name)) else 0
            for key in ("calls", "messages", "bytes"):
                levels[level][kind, key] += entry[key] / summary["iterations"]
    return [levels[level] for level in range(max(levels) + 1)]


def finest(summary):
    """The finest level's exchanges in one iteration, their bytes for each cell that is sent, and its reductions."""
    counts = count(summary)[0]
    _, one = Blocks.even(summary["cells"], summary["partition"]).exchange(passes_on=True)
    return counts["halo", "messages"] / one.messages, counts["halo", "bytes"] / one.sent, counts["allreduce", "calls"]


def halos(blocks, exchanges, node_bytes, passes_on=False):
    return [Traffic(exchanges * one.messages, node_bytes * one.sent) for one in blocks.exchange(passes_on)]


def gathering_width(blocks, budget):
    cost = NODE_COST * blocks.nodes
    needs_one_rank = not allows_twice(blocks, budget) and 2 * cost <= budget
    width = 1
    while (left := blocks.gathered(width).ranks) > 1 and (needs_one_rank or blocks.nodes < FEWEST_NODES_ON_A_RANK * left):
        width *= 2
    return width


def allows_twice(blocks, budget):
    return 2 * (NODE_COST * blocks.nodes / blocks.ranks + ROUND_COST * (blocks.ranks > 1)) <= budget


def model(fine, blocks):
    """Each level has boxes of 2×2×2 nodes of the one before. The list ends with the first level that lies on one rank."""
    exchanges, cell_bytes, allreduces = fine
    levels = [Level(blocks.ranks, blocks.largest, 1, allreduces, *halos(blocks, exchanges, cell_bytes, passes_on=True))]
    budget = SHARE * NODE_COST * max(SMALL_BLOCK, blocks.nodes / blocks.ranks)
    while blocks.ranks > 1:
        visits, spread = levels[-1].cycles, blocks.coarsened()
        width = gathering_width(spread, budget)
        blocks = spread.gathered(width)
        is_spared = blocks.ranks > 1 and 2 * visits > MOST_SHARED_CYCLES and min(map(sum, blocks.widths)) >= FEWEST_NODES_ACROSS
        twice = blocks.nodes > MOST_DIRECT_NODES and not is_spared and allows_twice(blocks, budget)
        budget *= DECAY / (1 + twice)
        cycles = visits * (1 + twice)

        # A cycle has a product for the correction and one for each step. Only a K-cycle needs that of the last step.
        steps = 2 * (FIRST_STEPS if len(levels) == 1 else STEPS) - 1 + twice
        node_bytes = CORRECTION_BYTES + steps * STEP_BYTES + (1 + steps) * PRESSURE_BYTES
        busiest, total = halos(blocks, cycles * 2 * (1 + steps), cycles * node_bytes)

        # At each visit the members send their leader their residuals, and it sends each its part of the correction.
        members = math.prod(min(width, len(axis)) for axis in spread.widths) - 1
        kept = math.prod(sum(axis[::width]) for axis in spread.widths)
        busiest.add(visits * members, visits * GATHERED_BYTES * (blocks.largest - spread.largest))
        total.add(2 * visits * (spread.ranks - blocks.ranks), 2 * visits * GATHERED_BYTES * (spread.nodes - kept))
        levels.append(Level(blocks.ranks, blocks.largest, cycles, visits * (twice and blocks.ranks > 1), busiest, total))
    return levels


def check(fine, summary):
    """Prints the counts of a run beside the model's, and returns whether they agree."""
    ranks = math.prod(summary["partition"])
    levels = model(fine, Blocks.even(summary["cells"], summary["partition"]))
    rows, agrees = [], True
    for number, counts in enumerate(count(summary)):
        counted = Traffic(*(counts["halo", key] + counts["gather", key] for key in ("messages", "bytes")))
        modelled = levels[number].total if number < len(levels) else Traffic()
        agrees &= math.isclose(counted.messages, modelled.messages, rel_tol=TOLERANCE)
        agrees &= math.isclose(counted.sent, modelled.sent, rel_tol=TOLERANCE)
        rows.append([number, f"{counted.messages:,.0f}", f"{modelled.messages:,.0f}", f"{counted.sent / 1e3:,.0f}",
                     f"{modelled.sent / 1e3:,.0f}", f"{counts['allreduce', 'calls']:.1f}"])
    table(
        f"Messages on {ranks} ranks, counted", ["Level", "Messages", "By the model", "kB", "By the model", "Allreduces"], rows,
        f"One iteration of {summary['method']} on the clamped cube at {summary['cells'][0]}³, summed over the ranks.")
    return agrees


def extend(summaries, remark=""):
    fine = finest(summaries[0])
    if not all([check(fine, summary) for summary in summaries]):
        return print("The model differs from the counts, so it is not extended. Bring its rules into line with the solver's.\n")

    for ranks in MODEL_RANKS:
        levels = model(fine, Blocks([[MODEL_BLOCK] * parts for parts in ranks]))
        table(
            f"Messages on {math.prod(ranks):,} ranks: a model, not a measurement",
            ["Level", "Ranks", "Nodes a rank", "Cycles", "Messages", "kB", "Allreduces", "ms"],
            [[number, f"{level.ranks:,}", f"{level.nodes:,.0f}", level.cycles, f"{level.busiest.messages:,.0f}",
              f"{level.busiest.sent / 1e3:,.0f}", f"{level.allreduces:.0f}", f"{1e3 * level.seconds:.2f}"]
             for number, level in enumerate(levels)],
            f"What the busiest rank sends in one iteration, with {MODEL_BLOCK}³ cells a rank. With an assumed "
            f"{1e6 * LATENCY:g} µs a message and {BANDWIDTH / 1e9:g} GB/s a rank, and no overlap, that takes "
            f"{1e3 * sum(level.seconds for level in levels):.1f} ms.{remark}")


def section(summary, one_rank, *others):
    """Further summaries, of other numbers of ranks, check the model too."""
    computing = one_rank["seconds"]["solve"] / one_rank["iterations"] * MODEL_BLOCK ** 3 / math.prod(one_rank["cells"])
    extend(
        [summary, *others],
        f" One rank here computes an iteration on that many cells in {1e3 * computing:.0f} ms; the further levels add to that.")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__.strip())
    extend([json.loads(Path(name).read_text()) for name in sys.argv[1:]])
