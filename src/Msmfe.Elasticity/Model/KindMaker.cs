using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>Makes the kinds of one entry of the list of materials, from the values of its formulas in a cell.</summary>
internal sealed class KindMaker(Material material, int entry)
{
    // The grains of a crystal differ in their orientation alone, so its constants are checked and inverted once.
    private readonly double[] _constants = new double[material.Elasticity?.Constants.Count ?? 0];
    private CellMaterial _unturned;

    /// <summary>The greatest size of an Euler angle so far.</summary>
    public double LargestAngle { get; private set; }

    /// <summary>On a fault it says what is wrong, and the kind is of no use.</summary>
    /// <param name="values">Of <see cref="Material.KindFormulas"/>.</param>
    /// <param name="expansion">As <see cref="MaterialMap.ExpansionOf"/>.</param>
    public CellMaterial Make(ReadOnlySpan<double> values, out double[]? expansion, out MaterialFault? fault)
    {
        fault = null;
        expansion = null;
        if (material.Elasticity is not { } elasticity)
        {
            return new CellMaterial(entry, 0, 0, null);
        }

        if (_unturned.IsVoid || !values.StartsWith(_constants))
        {
            values[.._constants.Length].CopyTo(_constants);
            _unturned = CellMaterial.From(entry, elasticity.Form, _constants, out fault);
        }

        if (Axes(values[_constants.Length..]) is not { } axes)
        {
            fault = new OrientationIsZero(material.Orientation!.Form == OrientationForm.Quaternion);
            return default;
        }

        expansion = material.ExpansionAlongAxes is null ? null : axes.TurnStretches(values[^3..]);
        return material.Orientation is null ? _unturned : _unturned.Turned(axes);
    }

    private MaterialAxes? Axes(ReadOnlySpan<double> values)
    {
        if (material.Orientation is not { Form: var form })
        {
            return MaterialAxes.OfGrid;
        }

        if (form == OrientationForm.Euler)
        {
            for (int n = 0; n < 3; n++)
            {
                LargestAngle = Math.Max(LargestAngle, Math.Abs(values[n]));
            }
        }

        return MaterialAxes.From(form, values);
    }
}
