"""Counts each level's messages on 27 ranks, and extends the counts to machines that we do not have."""
import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from runs import table

CELLS = 96
MODEL_BLOCK = 64
MODEL_RANKS = ((16, 8, 8), (32, 32, 32))

# The rules of Hierarchy.cs and CycleBudget.cs in src/Msmfe.Core/Multigrid, with the values of src/Msmfe.Core/Solvers/Tuning.cs.
# A node costs 4: itself and three edges.
FEWEST_NODES_ON_A_RANK = 400
MOST_DIRECT_NODES = 32
SHARE, DECAY, NODE_COST, ROUND_COST = 0.7, 0.93, 4, 20_000

# Assumed, not measured: a message's latency in seconds, and one rank's share of the bandwidth in bytes a second.
LATENCY, BANDWIDTH = 2e-6, 1e9

# 3 × 3 × 3 ranks have 108 ordered pairs that share a face. The fine level also talks across edges and corners.
FACE_LINKS, ALL_LINKS = 108, 316
NODE_BYTES = 32


@dataclass
class Level:
    """One iteration's traffic on one level, for the busiest rank."""
    ranks: int
    nodes: float
    cycles: int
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


def model(counts, measured_block, blocks):
    """
    Each level has an eighth of the nodes of the one before, moves onto an eighth of the ranks when they have too few, and
    runs two cycles a visit while the budget allows. A cycle sends what one on level 1, or on level 2 for the rest, was seen to.
    """
    fine_bytes = 6 * counts[0]["halo", "bytes"] / FACE_LINKS * (MODEL_BLOCK / measured_block) ** 2
    fine_messages = 26 * counts[0]["halo", "messages"] / ALL_LINKS
    levels = [Level(math.prod(blocks), MODEL_BLOCK ** 3, 1, fine_messages, fine_bytes, counts[0]["allreduce", "calls"])]
    nodes, budget = math.prod(blocks) * MODEL_BLOCK ** 3, SHARE * NODE_COST * MODEL_BLOCK ** 3
    while (nodes := nodes / 8) > MOST_DIRECT_NODES:
        while math.prod(blocks) > 1 and nodes < FEWEST_NODES_ON_A_RANK * math.prod(blocks):
            blocks = [math.ceil(side / 2) for side in blocks]
        ranks, above = math.prod(blocks), levels[-1]
        twice = 2 * (NODE_COST * nodes / ranks + ROUND_COST * (ranks > 1)) <= budget
        budget *= DECAY / (1 + twice)
        cycles = above.cycles * (1 + twice)

        # The measured levels 1 and 2 run two cycles a visit, with one allreduce between them.
        like = min(len(levels), 2)
        links = cycles * sum(min(side - 1, 2) for side in blocks) / (FACE_LINKS * 2 * counts[like]["allreduce", "calls"])
        face_growth = (nodes / ranks) ** (2 / 3) / (measured_block / 2 ** like) ** 2

        # At each visit a leader sends the rest of its group their parts of the correction.
        scattered = above.cycles * (above.ranks / ranks - 1)
        levels.append(Level(
            ranks, nodes / ranks, cycles, links * counts[like]["halo", "messages"] + scattered,
            links * counts[like]["halo", "bytes"] * face_growth + scattered * NODE_BYTES * nodes / above.ranks,
            above.cycles * (twice and ranks > 1)))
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
    if summary["partition"] != [3, 3, 3] or len(counts) < 3 or not counts[2]["halo", "bytes"] * counts[2]["allreduce", "calls"]:
        return print("The model needs 3 × 3 × 3 ranks that all share levels 1 and 2.\n")

    computing = one_rank["seconds"]["solve"] / one_rank["iterations"] * MODEL_BLOCK ** 3 / math.prod(one_rank["cells"])
    for blocks in MODEL_RANKS:
        levels = model(counts, summary["cells"][0] / 3, blocks)
        table(
            f"Messages on {math.prod(blocks):,} ranks: a model, not a measurement",
            ["Level", "Ranks", "Nodes a rank", "Cycles", "Messages", "kB", "Allreduces", "ms"],
            [[number, f"{level.ranks:,}", f"{level.nodes:,.0f}", level.cycles, f"{level.messages:,.0f}",
              f"{level.sent / 1e3:,.0f}", f"{level.allreduces:.0f}", f"{1e3 * level.seconds:.2f}"]
             for number, level in enumerate(levels)],
            f"What the busiest rank sends in one iteration, with {MODEL_BLOCK}³ cells a rank. With an assumed "
            f"{1e6 * LATENCY:g} µs a message and {BANDWIDTH / 1e9:g} GB/s a rank, and no overlap, that takes "
            f"{1e3 * sum(level.seconds for level in levels):.1f} ms. One rank here computes an iteration on that many cells in "
            f"{1e3 * computing:.0f} ms; the further levels add to that.")
