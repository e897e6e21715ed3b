using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Mixed.Recovery;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity;

/// <summary>Puts the loads of another problem on a body that is set up. Its methods are collective.</summary>
internal static class LoadChange
{
    /// <summary>
    /// The body under those loads. Refuses a problem with another matrix. Only fields that are other objects are read.
    /// </summary>
    public static Body Of(Body body, Problem next, RunContext context)
    {
        using var timing = context.Profiler["model"].Time();
        var comparison = new MatrixComparison(body.Problem, next);
        if (comparison.Difference is { } part)
        {
            throw Refusal(new MatrixWouldChange(part));
        }

        FieldSamples fields = Sample(body, next);
        IReadOnlyList<double[]> before = body.Fields.NewBatch().Fields;
        IReadOnlyList<double[]> after = fields.NewBatch().Fields;
        foreach (int field in comparison.Fields.Order())
        {
            if (body.World.Any(!before[field].AsSpan().SequenceEqual(after[field])))
            {
                throw Refusal(new MatrixFieldWouldChange(next.Fields[field].Name));
            }
        }

        return body.WithLoads(next, fields);
    }

    /// <summary>Refuses, and warns of, all that a run of its own would, given what <see cref="Of"/> returned.</summary>
    public static void Examine(Body body, RunContext context)
    {
        using var timing = context.Profiler["model"].Time();
        Probes.RequireInSolid(body);
        FailureLoad.RequireCells(body);
        body.World.Together(() => new Loading(body, body.Problem.LoadCase).Check());

        // Which loose pieces are left out depends on the loads, so the examination starts from all the solid.
        bool[] isSolid = body.Materials.SolidPlaces();
        bool lacksPieces = body.World.Any(isSolid.AsSpan().Count(true) > body.Cells.Count);
        Body whole = lacksPieces ? new Body(body.Problem, body.Block, body.Fields, body.Materials, isSolid) : body;
        CellNumbering kept = Examination.OfSupports(whole, context).Body.Cells;
        bool differs = false;
        foreach ((_, int place, _) in kept.Owned)
        {
            differs |= body.Cells.EntryAt[place] < 0;
        }

        if (body.World.Any(differs || kept.TotalCount != body.Cells.TotalCount))
        {
            throw Refusal(new OtherPiecesLeftOut());
        }
    }

    private static MsmfeException Refusal(Finding finding) => MsmfeException.BadInput("", finding).Everywhere();

    private static FieldSamples Sample(Body body, Problem next)
    {
        IReadOnlyList<ICellField> present = body.Problem.Fields;
        ICellField[] sources =
        [
            .. next.Fields.Select((field, n) =>
                ReferenceEquals(field, present.ElementAtOrDefault(n)) ? new Kept(body, n) : field),
        ];

        // The ranks of a library's caller need not agree on which objects are new, but must all take the same branch.
        return body.World.Any(sources.Length != present.Count || !sources.All(source => source is Kept))
            ? new FieldSamples(sources, next.Refinement, body.Block)
            : body.Fields;
    }

    /// <summary>A field that is taken from the body's samples, and not from its file again.</summary>
    private sealed class Kept(Body body, int index) : ICellField
    {
        public string Name => body.Problem.Fields[index].Name;

        public double[] Read(CellBox box)
        {
            double[] samples = body.Fields.NewBatch().Fields[index];
            int parts = body.Problem.Refinement;
            Index3 first = body.Block.Owned.Start;
            double[] values = new double[box.Count];
            int n = 0;
            foreach (Index3 cell in box.Cells())
            {
                // The first of the cell's parts that this rank owns.
                var part = new Index3(
                    Math.Max(first.X, parts * cell.X), Math.Max(first.Y, parts * cell.Y), Math.Max(first.Z, parts * cell.Z));
                values[n++] = samples[body.Block.Padded.Offset(part)];
            }

            return values;
        }
    }
}
