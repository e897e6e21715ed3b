using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Supports;

/// <summary>Where a method that is stable may still be far from accurate.</summary>
internal static class MethodAdvice
{
    // Moduli that were meant to be equal, but were typed as young and poisson, differ by less.
    private const double EqualModuli = 1 + 1e-6;

    /// <summary>Collective. The scaled rotation A⁻¹γ then jumps wherever the body turns rigidly.</summary>
    public static bool ScalesUnevenly(Body body)
    {
        if (!body.Problem.Traits.ScalesRotation)
        {
            return false;
        }

        // For each axis the greatest shear compliance, and then the greatest of its inverse. Their product is the contrast.
        Span<double> extremes = [0, 0, 0, 0, 0, 0];
        foreach (ref readonly CellMaterial kind in body.Materials.Kinds)
        {
            if (kind.IsVoid)
            {
                continue;
            }

            for (int axis = 0; axis < 3; axis++)
            {
                extremes[axis] = Math.Max(extremes[axis], kind.PairShear(axis));
                extremes[3 + axis] = Math.Max(extremes[3 + axis], 1 / kind.PairShear(axis));
            }
        }

        body.World.AllReduce(extremes, Reduction.Max);
        return Math.Max(extremes[0] * extremes[3], Math.Max(extremes[1] * extremes[4], extremes[2] * extremes[5])) > EqualModuli;
    }
}
