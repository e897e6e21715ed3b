using Msmfe.Core.Simd;
using Msmfe.Elasticity.Model;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// The element's matrix, in modes. Mode n of the gradient is ∂u/∂x_d = g_d A_(n|d) for each axis d that n lacks, with g = 1/(8h).
/// Its stress S then gives the forces F_(n|d) = V mean(φ_n²) g_d S e_d. That is exact, as 2×2×2 Gauss points are.
/// </summary>
internal static unsafe class ElementKernel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>From the modes A of a batch's displacement to the modes F of its forces, times a factor.</summary>
    [MethodImpl(Inline)]
    public static void Apply(ElementBatch* batch, TLanes factor, TLanes* a, TLanes* f)
    {
        var coefficients = (TLanes*)batch->Coefficients;
        if (batch->IsAnisotropic)
        {
            Anisotropic(coefficients, &factor, a, f);
            return;
        }

        TLanes gx = coefficients[0], gy = coefficients[1], gz = coefficients[2];
        TLanes mu = factor * coefficients[ElementBatch.Shear], lambda = factor * coefficients[ElementBatch.Stiffness];
        f[0] = f[1] = f[2] = default;

        // The mean strain.
        TLanes xx = gx * a[3], yy = gy * a[7], zz = gz * a[14];
        TLanes pressure = lambda * (xx + yy + zz);
        TLanes xy = mu * TLanes.MulAdd(gx, a[4], gy * a[6]);
        TLanes yz = mu * TLanes.MulAdd(gy, a[8], gz * a[13]);
        TLanes xz = mu * TLanes.MulAdd(gx, a[5], gz * a[12]);
        f[3] = gx * TLanes.MulAdd(mu + mu, xx, pressure);
        f[4] = gx * xy;
        f[5] = gx * xz;
        f[6] = gy * xy;
        f[7] = gy * TLanes.MulAdd(mu + mu, yy, pressure);
        f[8] = gy * yz;
        f[12] = gz * xz;
        f[13] = gz * yz;
        f[14] = gz * TLanes.MulAdd(mu + mu, zz, pressure);

        // The strains that are linear along one axis. They come from the modes xy at 9, xz at 15 and yz at 18.
        TLanes third = TLanes.All(1.0 / 3);
        mu *= third;
        lambda *= third;
        TLanes yyAlongX = gy * a[10], zzAlongX = gz * a[17], pressureAlongX = lambda * (yyAlongX + zzAlongX);
        TLanes xxAlongY = gx * a[9], zzAlongY = gz * a[20], pressureAlongY = lambda * (xxAlongY + zzAlongY);
        TLanes xxAlongZ = gx * a[15], yyAlongZ = gy * a[19], pressureAlongZ = lambda * (xxAlongZ + yyAlongZ);
        TLanes yzAlongX = mu * TLanes.MulAdd(gy, a[11], gz * a[16]);
        TLanes xzAlongY = mu * TLanes.MulAdd(gx, a[11], gz * a[18]);
        TLanes xyAlongZ = mu * TLanes.MulAdd(gx, a[16], gy * a[18]);
        TLanes shearX = mu * gx * gx, shearY = mu * gy * gy, shearZ = mu * gz * gz;
        f[9] = TLanes.MulAdd(shearY, a[9], gx * TLanes.MulAdd(mu + mu, xxAlongY, pressureAlongY));
        f[10] = TLanes.MulAdd(shearX, a[10], gy * TLanes.MulAdd(mu + mu, yyAlongX, pressureAlongX));
        f[11] = TLanes.MulAdd(gy, yzAlongX, gx * xzAlongY);
        f[15] = TLanes.MulAdd(shearZ, a[15], gx * TLanes.MulAdd(mu + mu, xxAlongZ, pressureAlongZ));
        f[16] = TLanes.MulAdd(gz, yzAlongX, gx * xyAlongZ);
        f[17] = TLanes.MulAdd(shearX, a[17], gz * TLanes.MulAdd(mu + mu, zzAlongX, pressureAlongX));
        f[18] = TLanes.MulAdd(gz, xzAlongY, gy * xyAlongZ);
        f[19] = TLanes.MulAdd(shearZ, a[19], gy * TLanes.MulAdd(mu + mu, yyAlongZ, pressureAlongZ));
        f[20] = TLanes.MulAdd(shearY, a[20], gz * TLanes.MulAdd(mu + mu, zzAlongY, pressureAlongY));

        // The strains that are bilinear. They come from the mode xyz.
        TLanes shear = third * (shearX + shearY + shearZ), stretch = third * (lambda + mu);
        f[21] = TLanes.MulAdd(stretch * gx, gx, shear) * a[21];
        f[22] = TLanes.MulAdd(stretch * gy, gy, shear) * a[22];
        f[23] = TLanes.MulAdd(stretch * gz, gz, shear) * a[23];
    }

    /// <summary>
    /// The matrix's diagonal entry for a component, the same at all corners. For an anisotropic cell it is their mean.
    /// </summary>
    public static TLanes Diagonal(ElementBatch* batch, int component)
    {
        var coefficients = (TLanes*)batch->Coefficients;
        TLanes mu = coefficients[ElementBatch.Shear];
        TLanes sum = default;
        for (int d = 0; d < 3; d++)
        {
            int voigt = VoigtMatrix.Index(component, d);
            TLanes stiffness = batch->IsAnisotropic ? coefficients[ElementBatch.Entry(voigt, voigt)]
                : d == component ? coefficients[ElementBatch.Stiffness] + mu + mu
                : mu;
            sum = TLanes.MulAdd(stiffness * coefficients[d], coefficients[d], sum);
        }

        // The mean squares of the four modes that lack an axis.
        return TLanes.All(1 + 2.0 / 3 + 1.0 / 9) * sum;
    }

    private static void Anisotropic(TLanes* coefficients, TLanes* factor, TLanes* a, TLanes* f)
    {
        Lanes.Clear(f, 3 * Modes.Count);
        TLanes* c = coefficients + ElementBatch.Stiffness;
        for (int mode = 0; mode < Modes.Count - 1; mode++)
        {
            TLanes gx = (mode & 1) == 0 ? coefficients[0] : default;
            TLanes gy = (mode & 2) == 0 ? coefficients[1] : default;
            TLanes gz = (mode & 4) == 0 ? coefficients[2] : default;
            int x = 3 * (mode | 1), y = 3 * (mode | 2), z = 3 * (mode | 4);
            TLanes e0 = gx * a[x], e1 = gy * a[y + 1], e2 = gz * a[z + 2];
            TLanes e3 = TLanes.MulAdd(gy, a[y + 2], gz * a[z + 1]);
            TLanes e4 = TLanes.MulAdd(gx, a[x + 2], gz * a[z]);
            TLanes e5 = TLanes.MulAdd(gx, a[x + 1], gy * a[y]);
            TLanes xx = Sum(c[0], e0, c[1], e1, c[3], e2) + Sum(c[6], e3, c[10], e4, c[15], e5);
            TLanes yy = Sum(c[1], e0, c[2], e1, c[4], e2) + Sum(c[7], e3, c[11], e4, c[16], e5);
            TLanes zz = Sum(c[3], e0, c[4], e1, c[5], e2) + Sum(c[8], e3, c[12], e4, c[17], e5);
            TLanes yz = Sum(c[6], e0, c[7], e1, c[8], e2) + Sum(c[9], e3, c[13], e4, c[18], e5);
            TLanes xz = Sum(c[10], e0, c[11], e1, c[12], e2) + Sum(c[13], e3, c[14], e4, c[19], e5);
            TLanes xy = Sum(c[15], e0, c[16], e1, c[17], e2) + Sum(c[18], e3, c[19], e4, c[20], e5);
            TLanes weight = *factor * TLanes.All(Modes.MeanSquare(mode));
            AddTraction(weight * gx, xx, xy, xz, f + x);
            AddTraction(weight * gy, xy, yy, yz, f + y);
            AddTraction(weight * gz, xz, yz, zz, f + z);
        }
    }

    [MethodImpl(Inline)]
    private static TLanes Sum(TLanes a, TLanes x, TLanes b, TLanes y, TLanes c, TLanes z) =>
        TLanes.MulAdd(a, x, TLanes.MulAdd(b, y, c * z));

    [MethodImpl(Inline)]
    private static void AddTraction(TLanes weight, TLanes x, TLanes y, TLanes z, TLanes* force)
    {
        force[0] = TLanes.MulAdd(weight, x, force[0]);
        force[1] = TLanes.MulAdd(weight, y, force[1]);
        force[2] = TLanes.MulAdd(weight, z, force[2]);
    }
}
