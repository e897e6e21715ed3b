using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Elasticity.Problems;

/// <summary>One of the cases of a problem: the same matrix under other loads.</summary>
/// <param name="Origin">"file:line", for messages.</param>
/// <param name="Base">The problem as it was read, without any case.</param>
/// <param name="Written">That problem with the case's settings. Fields whose data stay are the base's own objects.</param>
internal sealed record NamedCase(string Name, string Origin, Problem Base, Problem Written)
{
    /// <summary>Stands before a case's name in every message about it.</summary>
    public const string Marker = ": case \"";

    /// <summary><see cref="Written"/>, with the loads that an exact displacement implies.</summary>
    public Problem Derived { get; init; } = Written;

    /// <summary>Differs between two cases if anything was written differently that their results could show.</summary>
    public string Signature { get; init; } = "";

    /// <summary>The case on the grid and with the method of <paramref name="setUp"/>, which may be trimmed or refined.</summary>
    public Problem On(Problem setUp) => setUp with
    {
        Fields = [.. Derived.Fields.Select(field => On(setUp, field))],
        Materials = Derived.Materials,
        Boundaries = Derived.Boundaries,
        Load = Derived.Load,
        Solver = Derived.Solver,
        Probes = Derived.Probes.SequenceEqual(Base.Probes) ? setUp.Probes : Derived.Probes,
        ExactDisplacement = Derived.ExactDisplacement,
        Failure = Derived.Failure,
        Warnings = [.. Derived.Warnings.Except(Base.Warnings)],
    };

    /// <summary>The same finding, said of this case.</summary>
    public Finding Label(Finding finding) =>
        finding with { Origin = $"{(finding.Origin.Length > 0 ? finding.Origin : Origin)}{Marker}{Name}\"" };

    /// <summary>Does some work, and names this case in its failure.</summary>
    public T Naming<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (MsmfeException failure)
        {
            throw new MsmfeException(failure.Kind, Label(failure.Finding)) { OnAllRanks = failure.OnAllRanks };
        }
    }

    /// <inheritdoc cref="Naming{T}"/>
    public void Naming(Action work) => Naming(() =>
    {
        work();
        return true;
    });

    private ICellField On(Problem setUp, ICellField field)
    {
        foreach ((ICellField read, ICellField placed) in Base.Fields.Zip(setUp.Fields))
        {
            if (ReferenceEquals(read, field))
            {
                return placed;
            }
        }

        // The cells of the written grid that lie below the set-up's.
        Index3 trimmed = Index3.Of(
            d => Enumerable.Range(0, Base.Grid[d].Cells).Count(cell => Base.Grid[d].Centre(cell) < setUp.Grid[d].Nodes[0]));
        return trimmed == default ? field : new Trimmed(field, trimmed);
    }

    private sealed class Trimmed(ICellField whole, Index3 start) : ICellField
    {
        public string Name => whole.Name;

        public double[] Read(CellBox box) => whole.Read(InWhole(box));

        public double[] ReadTogether(CellBox box, ICommunicator world) => whole.ReadTogether(InWhole(box), world);

        private CellBox InWhole(CellBox box) => new(box.Start + start, box.End + start);
    }
}
