using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear.Recovery;

/// <summary>
/// This rank's integrals that need only each cell's mean strain and mean σ*, in the solver's units. All are linear in the strain,
/// so a run of cells with one material and one σ* adds up its strains first, and applies Hooke's law once.
/// </summary>
internal sealed class MeanStressSums
{
    private readonly TrilinearSolve _solve;
    private readonly ElementFields _fields;
    private readonly Body _body;
    private readonly bool _isPrestressByKind;

    // The present run: the place of its first cell, its kind of material, its volume and its integral of the strain.
    private int _place;
    private int _kind = -1;
    private double _volume;
    private SymmetricTensor _strain;

    public MeanStressSums(TrilinearSolve solve, ElementFields fields)
    {
        _solve = solve;
        _fields = fields;
        _body = solve.Body;
        _isPrestressByKind = solve.Loading is { Heat: null, PorePressure: null, InitialStress: null };
        solve.System.Elements.ReadModes(fields.Displacement, Add);
        CloseRun();
    }

    /// <summary>∫ σ.</summary>
    public SymmetricTensor Stress { get; private set; }

    /// <summary>∫ σ* : ε.</summary>
    public double Coupling { get; private set; }

    /// <summary>½ ∫ σ* : Aσ*.</summary>
    public double RestEnergy { get; private set; }

    private void Add(Index3 cell, int place, int entry, Span<Vec3> modes)
    {
        int kind = _body.Materials.KindAt[place];
        if (kind != _kind || !_isPrestressByKind)
        {
            CloseRun();
            _place = place;
            _kind = kind;
        }

        double x = _body.Sizes.HalfWidth(0, cell.X);
        double y = _body.Sizes.HalfWidth(1, cell.Y);
        double z = _body.Sizes.HalfWidth(2, cell.Z);
        _volume += 8 * x * y * z;
        _strain += Modes.Strain(modes, 0, 8 * new Vec3(y * z, x * z, x * y));
    }

    private void CloseRun()
    {
        if (_kind < 0)
        {
            return;
        }

        Prestress prestress = _solve.Prestress;
        SymmetricTensor rest = prestress.ModeCount == 0 ? default : prestress.Of(_place, _body.Cells.EntryAt[_place], 0);
        Stress += _solve.System.Stiffnesses.Stress(_kind, _strain) + _volume * rest;
        Coupling += rest.Dot(_strain);
        RestEnergy += _volume * _fields.EnergyDensity(_place, rest);
        _volume = 0;
        _strain = default;
    }
}
