using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Mixed.Preconditioning;

/// <summary>
/// Two faces lie between the columns of a pair of tilt springs: a near one and a far one, with shear jumps J₁, J₂ and moment
/// arms φ₁, φ₂. For any shares θ₁ + θ₂ = 1,
///     φ₂J₂ − φ₁J₁ = (θ₂φ₁ + θ₁φ₂) [J] + [φ] (θ₁J₁ + θ₂J₂).
/// <see cref="MeanTilts"/> makes a spring of each term, so the shares follow the faces' stiffness. Equal ones would tie a soft
/// cell to three stiff ones as if it were stiff, and the multigrid would underrate its motion by the contrast.
/// </summary>
internal static class ShearFaces
{
    /// <summary>θ₁, for the faces at <paramref name="end"/> of a cell and of the one beyond it.</summary>
    public static double NearShare(Body body, Index3 cell, Index3 beyond, Side end, int about)
    {
        double near = Stiffness(body, cell, end, about);
        double far = body.Cells.EntryOf(beyond) < 0 ? near : Stiffness(body, beyond, end, about);
        return near == far ? 0.5 : near / (near + far);
    }

    // For a unit of area; zero where the face is free to slide.
    private static double Stiffness(Body body, Index3 cell, Side end, int about)
    {
        int s = end.Axis();
        Index3 next = cell.Step(s, end.Sign());
        double own = body.Sizes.HalfWidth(s, cell[s]) * body.MaterialOf(cell).PairShear(about);
        return body.Cells.EntryOf(next) < 0
            ? ((body.Boundary.Held(cell, end) >> (3 - s - about)) & 1) / (own + FaceSprings.Give(body, cell, end)[3 - s - about])
            : 1 / (own + body.Sizes.HalfWidth(s, next[s]) * body.MaterialOf(next).PairShear(about));
    }
}
