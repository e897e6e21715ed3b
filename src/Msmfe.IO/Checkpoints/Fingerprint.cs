using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;

namespace Msmfe.IO.Checkpoints;

/// <summary>
/// Hashes of all that decides a problem's solution, by part, so that a refusal can say what differs. Comments, names, probes,
/// the stopping rule and the number of ranks do not count. A change to any hash here needs a new checkpoint format, so what
/// the first format could not express adds to a hash only where it is used.
/// </summary>
internal sealed record Fingerprint(ulong[] Parts)
{
    public static IReadOnlyList<string> PartNames { get; } =
        ["the verb", "the method", "the grid", "the materials", "the boundary conditions", "the loads", "the data of [fields]"];

    /// <summary>Collective. <paramref name="task"/> says what is done with the problem, such as "solve".</summary>
    public static Fingerprint Of(string task, Problem problem, ICommunicator world) => new([
        new Hash().Add(task).Value,
        OfMethod(problem),
        OfGrid(problem),
        WithFlow(OfMaterials(problem.Materials, problem.Solver.KeepLargestPiece), problem, AddFlowMaterials),
        WithFlow(OfBoundaries(problem.Boundaries), problem, AddFlowBoundaries),
        WithFlow(OfLoad(problem.Load, problem.Solver.DropLoosePieces), problem, AddFlowLoads),
        OfFields(problem, world)]);

    /// <summary>The names of the parts that differ.</summary>
    public List<string> Differences(Fingerprint other) => [.. PartNames.Where((_, part) => Parts[part] != other.Parts[part])];

    // The times of the steps are not hashed, since later ones may be added.
    private static ulong WithFlow(ulong ofSolid, Problem problem, Action<Hash, Problem> add)
    {
        if (problem.Flow is null)
        {
            return ofSolid;
        }

        Hash hash = new Hash().AddBits(ofSolid);
        add(hash, problem);
        return hash.Value;
    }

    private static void AddFlowMaterials(Hash hash, Problem problem)
    {
        foreach (Material material in problem.Materials)
        {
            hash.Add(material.Mobility).Add(material.Storage);
        }
    }

    private static void AddFlowBoundaries(Hash hash, Problem problem)
    {
        foreach ((BoundaryRule faces, FlowCondition kind, Formula value) in problem.Flow!.Boundaries)
        {
            hash.Add(faces.Side.Name()).Add(faces.Where).Add(faces.OnSurface ? -1 : faces.Depth).Add(faces.Outside);
            hash.Add(faces.ContinuesEntry ? 1 : 0).Add((int)kind).Add(value);
        }
    }

    private static void AddFlowLoads(Hash hash, Problem problem) =>
        hash.Add(problem.Flow!.InitialPressure).Add(problem.Flow.Source).Add(problem.Flow.FluidDensity);

    private static ulong OfMethod(Problem problem)
    {
        Hash hash = new Hash().Add(problem.Traits.Name).Add(problem.Traits.CouplingName ?? "");
        return (problem.Contacts == Contacts.Welded ? hash.Add("welded") : hash).Value;
    }

    private static ulong OfGrid(Problem problem)
    {
        Hash hash = new Hash().Add(problem.Refinement);
        for (int axis = 0; axis < 3; axis++)
        {
            hash.Add(problem.Grid[axis].Cells).Add(problem.Grid[axis].IsPeriodic ? 1 : 0);
            foreach (double node in problem.Grid[axis].Nodes)
            {
                hash.Add(node);
            }
        }

        return hash.Value;
    }

    private static ulong OfMaterials(IReadOnlyList<Material> materials, bool keepsLargestPiece)
    {
        Hash hash = keepsLargestPiece ? new Hash().Add("largest piece") : new Hash();
        foreach (Material material in materials)
        {
            if (material.Elasticity?.IsAbsent == true)
            {
                hash.Add(material.Conductivity);
            }

            hash.Add(material.Elasticity is { } elasticity ? (int)elasticity.Form : -1).Add(material.Elasticity?.Constants);
            hash.Add([material.Where, material.Density, material.Expansion, material.Biot]);
            if (material.Orientation is not null || material.ExpansionAlongAxes is not null)
            {
                hash.Add((int?)material.Orientation?.Form ?? -1).Add(material.Orientation?.Values);
                hash.Add(material.ExpansionAlongAxes);
            }
        }

        return hash.Value;
    }

    private static ulong OfBoundaries(IReadOnlyList<BoundaryRule> rules)
    {
        var hash = new Hash();
        foreach (BoundaryRule rule in rules)
        {
            hash.Add(rule.Side.Name()).Add(rule.Where);

            if (!rule.IsOnSideOnly || rule.Components[0]?.Kind == ConditionKind.Force)
            {
                hash.Add(rule.OnSurface ? -1 : rule.Depth).Add(rule.Outside).Add(rule.ContinuesEntry ? 1 : 0);
            }

            foreach (Condition? condition in rule.Components)
            {
                hash.Add((int)(condition?.Kind ?? ConditionKind.Traction)).Add(condition?.Value);
            }
        }

        return hash.Value;
    }

    private static ulong OfLoad(Load load, bool dropsLoosePieces)
    {
        Hash hash = new Hash().Add(load.BodyForce).Add(load.Gravity).Add(load.Temperature).Add(load.PorePressure);
        foreach (double strain in load.MeanStrain ?? [])
        {
            hash.Add(strain);
        }

        foreach (double? stress in load.MeanStress ?? [])
        {
            hash.Add(stress ?? double.NaN);
        }

        if (load.InitialStress is not null)
        {
            hash.Add("initial stress").Add(load.InitialStress);
        }

        return hash.Add(dropsLoosePieces ? 1 : 0).Value;
    }

    // A sum over the cells, of a hash of each one's place and value, does not depend on how they are shared out.
    private static ulong OfFields(Problem problem, ICommunicator world)
    {
        var hash = new Hash();
        Index3 cells = Index3.Of(axis => problem.Grid.Cells[axis] / problem.Refinement);
        foreach (ICellField field in problem.Fields)
        {
            CellBox block = Partition.Even(cells, world.Size).BlockOf(world.Rank);
            ulong sum = SumOverCells(field.ReadTogether(block, world), block, cells);

            // Halves, because MPI does not promise that a sum wraps around.
            long[] halves = [(long)(sum >> 32), (uint)sum];
            world.AllReduce(halves, Reduction.Sum);
            hash.AddBits(((ulong)halves[0] << 32) + (ulong)halves[1]);
        }

        return hash.Value;
    }

    private static ulong SumOverCells(double[] values, CellBox block, Index3 cells)
    {
        ulong sum = 0;
        for (int k = block.Start.Z, n = 0; k < block.End.Z; k++)
        {
            for (int j = block.Start.Y; j < block.End.Y; j++)
            {
                long row = ((long)k * cells.Y + j) * cells.X;
                for (int i = block.Start.X; i < block.End.X; i++)
                {
                    sum += Mix(Mix((ulong)(row + i)) ^ Bits(values[n++]));
                }
            }
        }

        return sum;
    }

    // Adding zero turns -0 into 0. Processors differ in the NaN that they make.
    private static ulong Bits(double value) =>
        double.IsNaN(value) ? ulong.MaxValue : BitConverter.DoubleToUInt64Bits(value + 0.0);

    // SplitMix64's output function (Steele, Lea and Flood, 2014): a bijection in which each bit depends on all.
    private static ulong Mix(ulong x)
    {
        x += 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    private sealed class Hash
    {
        public ulong Value { get; private set; }

        public Hash AddBits(ulong bits)
        {
            Value = Mix(Value ^ bits);
            return this;
        }

        public Hash Add(double number) => AddBits(Bits(number));

        public Hash Add(string text)
        {
            foreach (char letter in text)
            {
                AddBits(letter);
            }

            return Add(text.Length);
        }

        public Hash Add(IReadOnlyList<Formula?>? formulas)
        {
            foreach (Formula? formula in formulas ?? [])
            {
                Add(formula);
            }

            return Add(formulas?.Count ?? 0);
        }

        // A node's hash covers its operands', so it does not matter which nodes happen to be shared.
        public Hash Add(Formula? formula)
        {
            if (formula is null || formula.ConstantValue is not null)
            {
                return Add(formula?.ConstantValue ?? double.NaN);
            }

            var hashes = new Dictionary<Term, Hash>();
            foreach (Term term in Term.InOrder(formula.Term))
            {
                Hash hash = hashes[term] = new Hash().Add(term.Operation.ToString()).Add(term.Value);
                foreach (Term operand in term.Operands)
                {
                    hash.AddBits(hashes[operand].Value);
                }
            }

            return AddBits(hashes[formula.Term].Value);
        }
    }
}
