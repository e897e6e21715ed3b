"""Counts each level's messages on 27 ranks, and extends the counts to machines that we do not have."""
import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from runs import table

CELLS = 96
MODEL_BLOCK = 64
MODEL_RANKS = ((16, 8, 8), (32, 32, 32))

# The rules of src/Msmfe/Multigrid/Hierarchy.cs.
FEWEST_NODES_ON_A_RANK = 400
MOST_DIRECT_NODES = 32

# Assumed, not measured: a message's latency in seconds, and one rank's share of the bandwidth in bytes a second.
LATENCY, BANDWIDTH = 2e-6, 1e9

# 3 × 3 × 3 ranks have 108 ordered pairs that share a face. The fine level also talks across edges and corners.
FACE_LINKS = 108


@dataclass
class Level:
    """One iteration's traffic on one level, for the busiest rank."""
    ranks: int
    nodes: float
    exchanges: float
    messages: float
    sent: float
    allreduces: float

    @property
    def seconds(self):
        return LATENCY * (self.messages + self.allreduces * math.log2(self.ranks)) + self.sent / BANDWIDTH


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


def extend(values, level):
    """A count on a level past the measured ones, which go on growing as the last two did."""
    last = len(values) - 1
    growth = values[last] / values[last - 1] if values[last - 1] else 1
    return values[level] if level <= last else values[last] * growth ** (level - last)


def model(counts, measured_block, blocks):
    """Each level has an eighth of the nodes of the one before, and moves onto an eighth of the ranks when they have too few."""
    cycled = [level for level in counts if level["halo", "calls"]]
    exchanges = [level["halo", "calls"] / 2 for level in cycled]
    allreduces = [level["allreduce", "calls"] for level in cycled]
    node_bytes = counts[1]["halo", "bytes"] / exchanges[1] / FACE_LINKS / (measured_block / 2) ** 2

    fine_bytes = 6 * counts[0]["halo", "bytes"] / FACE_LINKS * (MODEL_BLOCK / measured_block) ** 2
    levels = [Level(math.prod(blocks), MODEL_BLOCK ** 3, exchanges[0], 26 * exchanges[0], fine_bytes, allreduces[0])]
    nodes = math.prod(blocks) * MODEL_BLOCK ** 3
    while (nodes := nodes / 8) > MOST_DIRECT_NODES:
        before = math.prod(blocks)
        while math.prod(blocks) > 1 and nodes < FEWEST_NODES_ON_A_RANK * math.prod(blocks):
            blocks = [math.ceil(side / 2) for side in blocks]
        ranks, rounds = math.prod(blocks), extend(exchanges, len(levels))
        halo = rounds * sum(min(side - 1, 2) for side in blocks)

        # At each visit, of which there is one allreduce each, a leader sends its group their parts of the correction.
        visits = extend(allreduces, len(levels))
        scattered = visits * (before / ranks - 1)
        sent = node_bytes * (halo * (nodes / ranks) ** (2 / 3) + scattered * nodes / before)
        levels.append(Level(ranks, nodes / ranks, rounds, halo + scattered, sent, visits * (ranks > 1)))
    return levels


def totals(level, kind):
    return f"{level[kind, 'messages']:,.0f}", f"{level[kind, 'bytes'] / 1e3:,.0f}"


def section(summary, one_rank):
    counts = count(summary)
    table(
        "Messages, measured", ["Level", "Halo messages", "kB", "Gather messages", "kB", "Allreduces"],
        [[number, *totals(level, "halo"), *totals(level, "gather"), f"{level['allreduce', 'calls']:.1f}"]
         for number, level in enumerate(counts)],
        f"One iteration of {summary['method']} on the clamped cube at {summary['cells'][0]}³, summed over 27 ranks.")
    if summary["partition"] != [3, 3, 3] or len(counts) < 3 or not counts[1]["halo", "bytes"]:
        return print("The model needs 3 × 3 × 3 ranks that all share level 1.\n")

    computing = one_rank["seconds"]["solve"] / one_rank["iterations"] * MODEL_BLOCK ** 3 / math.prod(one_rank["cells"])
    for blocks in MODEL_RANKS:
        levels = model(counts, summary["cells"][0] / 3, blocks)
        table(
            f"Messages on {math.prod(blocks):,} ranks: a model, not a measurement",
            ["Level", "Ranks", "Nodes a rank", "Messages", "kB", "Allreduces", "ms"],
            [[number, f"{level.ranks:,}", f"{level.nodes:,.0f}", f"{level.messages:,.0f}", f"{level.sent / 1e3:,.0f}",
              f"{level.allreduces:.0f}", f"{1e3 * level.seconds:.2f}"] for number, level in enumerate(levels)],
            f"What the busiest rank sends in one iteration, with {MODEL_BLOCK}³ cells a rank. With an assumed "
            f"{1e6 * LATENCY:g} µs a message and {BANDWIDTH / 1e9:g} GB/s a rank, and no overlap, that takes "
            f"{1e3 * sum(level.seconds for level in levels):.1f} ms. One rank here computes an iteration on that many cells in "
            f"{1e3 * computing:.0f} ms; the further levels add to that.")
