using Msmfe.Core.Algebra;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Mixed.Elimination;

/// <summary>A body, with the mixed method that discretizes it.</summary>
internal sealed class MixedBody : Body
{
    /// <summary>Collective.</summary>
    public MixedBody(Body body)
        : base(body)
    {
        Method = body.Problem.Traits;
        Layout = new VectorLayout(body.Cells, Method.UnknownsPerCell);
        OuterCorners = Method.HasSprings ? Elimination.OuterCorners.Find(body) : new ushort[body.Block.Padded.Count];
    }

    public MethodTraits Method { get; }

    /// <summary>Of the reduced system's unknowns and loads.</summary>
    public VectorLayout Layout { get; }

    /// <summary>By place: see <see cref="Elimination.OuterCorners"/>.</summary>
    public ushort[] OuterCorners { get; }
}
