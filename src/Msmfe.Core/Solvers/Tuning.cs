namespace Msmfe.Core.Solvers;

/// <summary>
/// The values of the solvers and the multigrid that were chosen by experiment, each with its reason. An equation that needs
/// others passes <c>Tuning.Default with { … }</c>. All ranks must use the same values.
/// </summary>
internal sealed record Tuning
{
    public static Tuning Default { get; } = new();

    // ---- Both Krylov solvers ----

    /// <summary>With a larger relative residual, too few digits are left to call it a solution, even if it is rounding.</summary>
    public double WorstRoundingResidual { get; init; } = 1e-3;

    /// <summary>A solve from a checkpoint cuts its residual by this at least, to meet the modes that B underrates.</summary>
    public double WarmStartReduction { get; init; } = 1e-2;

    // ---- Conjugate gradients ----

    /// <summary>
    /// A residual of up to this many times ε‖D x‖ counts as rounding. Rounding x itself leaves about ε‖D x‖, and each update
    /// adds to it.
    /// </summary>
    public double CgRoundingMargin { get; init; } = 16;

    /// <summary>
    /// A true residual that is this many times the recurrence's is mostly rounding, of which the recurrence knows nothing.
    /// </summary>
    public double CgDrift { get; init; } = 2;

    /// <summary>The gains in energy that are still to come are taken to fall by this ratio a step, or faster.</summary>
    public double SlowestGainRatio { get; init; } = 0.9;

    /// <summary>Search directions are kept from this iteration on. A solve that is done by then pays nothing.</summary>
    public int FirstKeptIteration { get; init; } = 200;

    /// <summary>The doubles that the kept directions may take: 64 MB over all ranks, ghosts and padding aside.</summary>
    public long MostKeptValues { get; init; } = 1 << 23;

    /// <summary>Fewer directions than this do not repay their work, so a large problem keeps none.</summary>
    public int FewestKeptDirections { get; init; } = 100;

    /// <summary>Bounds the work of an iteration, which has an inner product and two updates for each kept direction.</summary>
    public int MostKeptDirections { get; init; } = 400;

    /// <summary>The share of r·z that may lie along the kept directions, to which r should be orthogonal.</summary>
    public double MostKeptOverlap { get; init; } = 0.1;

    // ---- Error gauge ----

    /// <summary>
    /// Where B takes a weak coupling for a strong one, BA has an eigenvalue of about 1/contrast, which the solver meets only
    /// when all else has converged. This factor, over the contrast, stands in for it. Voids lower the eigenvalue, as a large
    /// part can then hang on a small contact.
    /// </summary>
    public double UnseenEigenvalueWithVoids { get; init; } = 0.1;

    /// <summary>The same without voids, where couplings on all sides raise that eigenvalue.</summary>
    public double UnseenEigenvalueWithoutVoids { get; init; } = 30;

    /// <summary>
    /// The error is taken as this many times the change that a refinement made. That is one random sample of what rounding
    /// does, and may be a lucky one.
    /// </summary>
    public double RefinementMargin { get; init; } = 10;

    // ---- GMRES ----

    /// <summary>The length of a cycle that is going well. Each step adds to the basis, and to the work of the next.</summary>
    public int GmresUsualSteps { get; init; } = 20;

    /// <summary>
    /// While each step gains this much on average, a cycle keeps no more than two of them: see <see cref="GmresCycle.Forget"/>.
    /// Zero keeps all steps.
    /// </summary>
    public double GmresForgettingRate { get; init; }

    /// <summary>
    /// A cycle that has gained less than this in its usual steps has met modes which the preconditioner misses. A restart
    /// would forget them, so it goes on.
    /// </summary>
    public double GmresGoodReduction { get; init; } = 3e-3;

    /// <summary>Such a long cycle goes on for as long as its basis fits in this many bytes a rank.</summary>
    public long GmresLongCycleBytes { get; init; } = 512L << 20;

    /// <summary>No cycle is longer, as the work of orthogonalizing grows with the square of the steps.</summary>
    public int GmresMostSteps { get; init; } = 200;

    /// <summary>The single-precision basis cannot follow a residual further than this within a cycle.</summary>
    public double GmresDeepestReduction { get; init; } = 3e-6;

    /// <summary>A cycle aims this far below its goal, as its norm is not quite the one that is judged.</summary>
    public double GmresGoalMargin { get; init; } = 0.3;

    /// <summary>Evaluating the residual rounds about this many times more than storing the iterate does.</summary>
    public double GmresRoundingMargin { get; init; } = 4;

    // ---- Smoothing ----

    /// <summary>The steps that estimate the largest eigenvalue of D⁻¹A. Each costs a product and two reductions.</summary>
    public int LanczosSteps { get; init; } = 7;

    /// <summary>The factor on that estimate, which falls short by a few percent.</summary>
    public double EigenvalueMargin { get; init; } = 1.08;

    /// <summary>
    /// A coarse level's smoother damps the eigenvalues from the largest down by this factor, and leaves the rest to the next
    /// level. A wider range is damped less.
    /// </summary>
    public double CoarseSmoothingRange { get; init; } = 7;

    /// <summary>On a coarse level: the steps before the correction, and as many after it. Each costs a product.</summary>
    public int CoarseSmoothingSteps { get; init; } = 2;

    /// <summary>Boxes of 2×2×2 leave so little to the smoother that on the largest coarse level one step does.</summary>
    public int FirstLatticeSmoothingSteps { get; init; } = 1;

    // ---- Pairing. Its limits are on a pair's badness μ, which is 3 on a uniform grid. ----

    /// <summary>Pairs up to this badness are made before worse ones, which could take their nodes away.</summary>
    public float GoodPair { get; init; } = 4;

    /// <summary>The limit for the nodes that found no good pair. Leniency multiplies it.</summary>
    public float WorstPair { get; init; } = 8;

    /// <summary>The limit within a box of the lattice. It is higher, as regular aggregates make a cycle cheaper.</summary>
    public float WorstPairInBox { get; init; } = 10;

    /// <summary>
    /// The limit for a node that joins a finished pair: its coupling to the pair must be over a third of its diagonal.
    /// Leniency multiplies it.
    /// </summary>
    public float WorstAdoption { get; init; } = 3;

    /// <summary>
    /// A pair that does not lie along the round's axis ranks as this many times worse, so that nearly equal choices give
    /// regular blocks with few neighbours.
    /// </summary>
    public float OffAxisPenalty { get; init; } = 1.7f;

    /// <summary>The most by which a thin contact multiplies the badness, so that leniency can still accept the pair.</summary>
    public float MostSlenderness { get; init; } = 30;

    // ---- Coarsening ----

    /// <summary>
    /// The share of the resistance within two aggregates that is put in series with their coupling. Too weak a coupling does
    /// more harm than too strong a one, so it is not counted in full.
    /// </summary>
    public double ResistanceInSeries { get; init; } = 0.55;

    /// <summary>A coupling keeps at least this share of its Galerkin value, which is twice too large on a uniform grid.</summary>
    public double LeastCouplingKept { get; init; } = 0.5;

    // ---- Levels ----

    /// <summary>A level of up to this many nodes is the last, however densely its nodes are joined.</summary>
    public int MostDirectNodes { get; init; } = 32;

    /// <summary>
    /// A level of up to this many is the last too if only bad pairs would shrink it: their aggregates would tie together nodes
    /// that are only weakly coupled.
    /// </summary>
    public int MostStubbornNodes { get; init; } = 64;

    /// <summary>Pairs that needed more leniency than this count as bad in that rule.</summary>
    public float MostHarmlessLeniency { get; init; } = 4;

    /// <summary>With fewer nodes than this on a rank, messages cost more than the work between them.</summary>
    public int FewestNodesOnARank { get; init; } = 400;

    /// <summary>A level that keeps more than this share of the nodes costs too much for what it does.</summary>
    public double MostNodesKept { get; init; } = 0.6;

    /// <summary>Whole boxes keep an eighth of the nodes. If more than this share is left, the lattice is given up.</summary>
    public double MostNodesKeptOnLattice { get; init; } = 0.3;

    /// <summary>A level of up to this many nodes costs little, so there the lattice need only meet the laxer share.</summary>
    public int SmallLevelNodes { get; init; } = 1000;

    /// <summary>Leniency doubles up to this, and then grows by this factor, to cross a high contrast in few tries.</summary>
    public float FastLeniency { get; init; } = 16;

    /// <summary>On several ranks, leniency stops growing once it is past this, as gathering offers better pairs.</summary>
    public double MostLeniencyAcrossRanks { get; init; } = 8;

    /// <summary>On one rank it stops once it is past this, which ends the search if no pair can be made at all.</summary>
    public double MostLeniency { get; init; } = 1e12;

    // ---- Larger last levels (DirectBudget). Their factors are counted in blocks, and a rank's work in cells. ----

    /// <summary>Each visit reads the factor twice. This keeps that to a small share of an iteration.</summary>
    public double DirectEntriesPerCell { get; init; } = 0.25;

    /// <summary>Making the factor then takes about as long as two iterations.</summary>
    public double DirectProductsPerCell { get; init; } = 10;

    /// <summary>
    /// Both grow with the level's slenderness, and beyond this with its square. There a further level would lock, and take a
    /// plate from 10 iterations to 80 or more.
    /// </summary>
    public double LockingSlenderness { get; init; } = 4;

    /// <summary>They grow by at most this factor, at which the factorization costs as much as those iterations.</summary>
    public double MostDirectGrowth { get; init; } = 200;

    /// <summary>Bounds the factor's memory, to about 500 MB for blocks of 7×7.</summary>
    public double MostDirectEntries { get; init; } = 1.2e6;

    /// <summary>The rank that factors exchanges messages with every other one, so a level on more ranks goes on.</summary>
    public int MostRanksGatheredToFactor { get; init; } = 64;

    // ---- Cycle budget. Costs are counted in nodes and edges. ----

    /// <summary>All visits to the first coarse level may cost this share of the finest level, which so stays dominant.</summary>
    public double BudgetShare { get; init; } = 0.7;

    /// <summary>The share falls by this factor from level to level, which bounds the whole cycle's cost.</summary>
    public double BudgetDecay { get; init; } = 0.93;

    /// <summary>What a visit to a level costs, however small that is.</summary>
    public double CallCost { get; init; } = 50;

    /// <summary>What a round of messages costs.</summary>
    public double MessageRoundCost { get; init; } = 20_000;

    /// <summary>Cells that are added to the problem's, so that a tiny one can afford second cycles too.</summary>
    public long BudgetExtraCells { get; init; } = 1000;

    /// <summary>
    /// A rank with fewer cells gets the budget of this many, so that adding ranks to a small problem does not weaken its cycle.
    /// </summary>
    public double SmallBlockCells { get; init; } = 64 * 64 * 64;
}
