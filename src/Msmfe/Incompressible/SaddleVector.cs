using System.Numerics;
using Msmfe.Model;
using Msmfe.Runtime;

namespace Msmfe.Incompressible;

/// <summary>Displacements and pressures; or the forces and volumes that do work on them.</summary>
internal readonly record struct SaddleVector(CellVector<double> U, double[] P)
{
    public static SaddleVector Zero(SaddleSystem system, Arena arena) =>
        new(new CellVector<double>(arena, system.Body, system.Body.UnknownsPerCell), new double[system.Pressures.Sites.Length]);

    /// <summary>This rank's share of an inner product.</summary>
    public static double Dot(double[] a, double[] b)
    {
        Vector<double> sum = default;
        for (int n = 0; n < a.Length; n += Vector<double>.Count)
        {
            sum += new Vector<double>(a, n) * new Vector<double>(b, n);
        }

        return Vector.Sum(sum);
    }

    public void Clear()
    {
        U.Clear();
        Array.Clear(P);
    }

    public void CopyFrom(SaddleVector source)
    {
        U.CopyFrom(source.U);
        source.P.CopyTo(P, 0);
    }
}
