"""Times PETSc's conjugate gradients on the matrix that msmfe exports, with each of its suitable preconditioners."""
import multiprocessing
import os
import time
from dataclasses import dataclass
from typing import Optional

import numpy as np

from exported import ExportedSystem
from runs import CORES, Failure, note, seconds, table

TOLERANCE = 1e-8
AGREEMENT = 1e-5

# The stopping test is ours: the residual's own norm, relative to the load's.
COMMON = f"-ksp_type cg -ksp_norm_type unpreconditioned -ksp_rtol {TOLERANCE} -ksp_max_it 100000"

# SOR and block Jacobi smoothing break down on msmfe1's matrix. Plain aggregates iterate more, but set up sooner.
GAMG = "-pc_type gamg -mg_levels_pc_type jacobi -mg_coarse_pc_type svd"
PRECONDITIONERS = {
    "GAMG, plain W-cycle": f"{GAMG} -pc_gamg_agg_nsmooths 0 -pc_gamg_aggressive_coarsening 0 -pc_mg_cycle_type w "
                           "-mg_levels_ksp_max_it 1",
    "GAMG": GAMG,
    "ICC": "-pc_type icc",
    "BoomerAMG": "-pc_type hypre -pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_interp_type ext+i "
                 "-pc_hypre_boomeramg_P_max 4 -pc_hypre_boomeramg_strong_threshold 0.5 -pc_hypre_boomeramg_agg_nl 1 "
                 "-pc_hypre_boomeramg_relax_type_down l1-Gauss-Seidel -pc_hypre_boomeramg_no_CF "
                 "-pc_hypre_boomeramg_relax_type_up backward-l1-Gauss-Seidel",
}


@dataclass
class PeerRun:
    """The iterations and the difference from our solution are known only if it converged."""
    seconds: float
    failure: Optional[str] = None
    iterations: int = 0
    difference: float = 0

    def __str__(self):
        return self.failure or f"{self.seconds:.1f} s ({self.iterations})"


def solve(system, motions, options, pipe):
    """Runs in a process of its own, which can be stopped. It tells the pipe when the clock starts."""
    os.sched_setaffinity(0, CORES[-1:])
    import petsc4py
    petsc4py.init(["peer", *COMMON.split(), *options.split()])
    from petsc4py import PETSc

    csr = system.matrix
    matrix = PETSc.Mat().createAIJ(csr.shape, bsize=system.block_size, csr=(csr.indptr, csr.indices, csr.data))
    matrix.setOption(PETSc.Mat.Option.SPD, True)
    vectors = [PETSc.Vec().createWithArray(motion, bsize=system.block_size) for motion in motions]
    matrix.setNearNullSpace(PETSc.NullSpace().create(vectors=vectors))
    solution, load = matrix.createVecs()
    load.array[:] = system.load
    solver = PETSc.KSP().create()
    solver.setOperators(matrix)
    solver.setFromOptions()

    pipe.send("started")
    start = time.perf_counter()
    solver.solve(load, solution)
    elapsed = time.perf_counter() - start
    residual = np.linalg.norm(system.load - csr @ solution.array) / np.linalg.norm(system.load)
    if solver.getConvergedReason() > 0 and residual < 10 * TOLERANCE:
        pipe.send(PeerRun(elapsed, None, solver.getIterationNumber()))
        # In a porous body a small residual can hide a large error. Off the clock, the peer then goes on before it is compared.
        if system.difference(solution.array) > AGREEMENT:
            solver.setInitialGuessNonzero(True)
            solver.setTolerances(rtol=TOLERANCE / 100)
            solver.solve(load, solution)
        pipe.send(system.difference(solution.array))
    else:
        pipe.send(PeerRun(elapsed, "broke down"))


def race(system, motions, options, limit):
    """Stops a peer that has already taken longer than the limit."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=solve, args=(system, motions, options, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        run = ours.recv() if ours.poll(limit + 1) else PeerRun(limit, f"over {limit:.1f} s")
        if not run.failure:
            run.difference = ours.recv()
        return run
    except EOFError:
        return PeerRun(limit, "crashed")
    finally:
        process.kill()
        process.join()


def compare(solver, problem, limit):
    """Whether the solutions agree, and the problem's row of the table."""
    ours = solver.timed(problem)
    system = solver.export(problem, ExportedSystem)
    motions = system.rigid_motions()
    peers = []
    for name, options in PRECONDITIONERS.items():
        peers.append(race(system, motions, options, limit))
        note(f"PETSc: {name}, {peers[-1]}")
        if not peers[-1].failure:
            limit = min(limit, peers[-1].seconds)

    differences = [peer.difference for peer in peers if not peer.failure]

    # With no peer finished, the limit is a lower bound on the time of those that were stopped.
    stopped = any(peer.failure and peer.failure.startswith("over") for peer in peers)
    ratio = f"{limit / seconds(ours):.1f}×"
    return max(differences, default=0) <= AGREEMENT, [
        problem.title, problem.method, f"{ours['unknowns']:,}", f"{seconds(ours):.2f} s ({ours['iterations']})", *peers,
        ratio if differences else f"over {ratio}" if stopped else "no peer",
        f"{max(differences):.0e}" if differences else "not compared"]


def section(solver, problems, limit):
    header = ["Problem", "Method", "Unknowns", "msmfe", *PRECONDITIONERS, "Best peer / msmfe", "Solutions differ by"]
    rows, all_agree = [], True
    for problem in problems:
        agree, row = compare(solver, problem, limit)
        note(" | ".join(map(str, row)))
        rows.append(row)
        all_agree &= agree
    table("Beside PETSc", header, rows,
          f"One core; set-up and solve to {TOLERANCE:g}, with the iterations in brackets. PETSc is given the assembled matrix, "
          "its block size and the rigid motions. A peer is stopped once it has taken longer than the best before it.")
    if not all_agree:
        raise Failure(f"a solution of PETSc's differs from ours by more than {AGREEMENT:g}.")
