using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>A material's own axes, as unit vectors along the grid's. They are the columns of its rotation R.</summary>
internal readonly record struct MaterialAxes(Vec3 X, Vec3 Y, Vec3 Z)
{
    public static MaterialAxes OfGrid { get; } = new(new Vec3(1, 0, 0), new Vec3(0, 1, 0), new Vec3(0, 0, 1));

    public Vec3 this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    // The two indices of each of Voigt's components.
    private static ReadOnlySpan<byte> First => [0, 1, 2, 1, 0, 0];

    private static ReadOnlySpan<byte> Second => [0, 1, 2, 2, 2, 1];

    /// <summary>Null for a quaternion or an axis that is zero.</summary>
    public static MaterialAxes? From(OrientationForm form, ReadOnlySpan<double> values) => form switch
    {
        OrientationForm.Euler => FromEuler(values[0], values[1], values[2]),
        OrientationForm.Quaternion => FromQuaternion(values[0], new Vec3(values[1], values[2], values[3])),
        _ => FromAxis(new Vec3(values[0], values[1], values[2])),
    };

    /// <summary>N S Nᵀ, for a 6×6 compliance S along these axes. N takes a strain with engineering shear to the grid.</summary>
    public double[] TurnCompliance(ReadOnlySpan<double> compliance)
    {
        Span<double> turn = stackalloc double[36];
        Span<double> half = stackalloc double[36];
        for (int n = 0; n < 36; n++)
        {
            turn[n] = StrainShare(n / 6, n % 6);
        }

        half.Clear();
        for (int n = 0; n < 36; n++)
        {
            for (int k = 0; k < 6; k++)
            {
                half[n] += turn[n / 6 * 6 + k] * compliance[6 * k + n % 6];
            }
        }

        double[] turned = new double[36];
        for (int row = 0; row < 6; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                for (int k = 0; k < 6; k++)
                {
                    turned[6 * row + column] += half[6 * row + k] * turn[6 * column + k];
                }

                turned[6 * column + row] = turned[6 * row + column];
            }
        }

        return turned;
    }

    /// <summary>The strain on the grid, in Voigt order with engineering shear, of three stretches along these axes.</summary>
    public double[] TurnStretches(ReadOnlySpan<double> stretches)
    {
        double[] strain = new double[6];
        for (int row = 0; row < 6; row++)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                strain[row] += StrainShare(row, axis) * stretches[axis];
            }
        }

        return strain;
    }

    // The product of the quaternions of the three turns.
    private static MaterialAxes? FromEuler(double first, double tilt, double second)
    {
        (double sinTilt, double cosTilt) = Math.SinCos(tilt / 2);
        (double sinSum, double cosSum) = Math.SinCos(first / 2 + second / 2);
        (double sinDifference, double cosDifference) = Math.SinCos(first / 2 - second / 2);
        return FromQuaternion(cosTilt * cosSum, new Vec3(sinTilt * cosDifference, sinTilt * sinDifference, cosTilt * sinSum));
    }

    // The shortest turn from e_x to a has the quaternion (|a| + a_x, e_x × a). Towards −x it is half a turn about z.
    private static MaterialAxes? FromAxis(Vec3 axis)
    {
        double across = double.Hypot(axis.Y, axis.Z);
        double length = double.Hypot(axis.X, across);
        if (across == 0 && axis.X < 0)
        {
            return FromQuaternion(0, new Vec3(0, 0, 1));
        }

        double w = axis.X >= 0 ? length + axis.X : across * (across / (length - axis.X));
        return FromQuaternion(w, new Vec3(0, -axis.Z, axis.Y));
    }

    private static MaterialAxes? FromQuaternion(double w, Vec3 v)
    {
        double length = double.Hypot(double.Hypot(w, v.X), double.Hypot(v.Y, v.Z));
        if (length == 0)
        {
            return null;
        }

        var unit = new Vec3(v.X / length, v.Y / length, v.Z / length);
        Vec3 Turned(Vec3 e) => e + 2 * unit.Cross(w / length * e + unit.Cross(e));
        return new MaterialAxes(Turned(OfGrid.X), Turned(OfGrid.Y), Turned(OfGrid.Z));
    }

    // N's entry: a component of R ε Rᵀ for a unit of one component of ε.
    private double StrainShare(int row, int column)
    {
        Vec3 a = this[First[column]];
        Vec3 b = this[Second[column]];
        return (a[First[row]] * b[Second[row]] + a[Second[row]] * b[First[row]]) * (row < 3 ? 0.5 : 1);
    }
}
