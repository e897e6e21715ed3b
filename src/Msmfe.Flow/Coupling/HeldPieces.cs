using System.Runtime.InteropServices;
using Msmfe.Core.Algebra;
using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Model;

namespace Msmfe.Flow.Coupling;

/// <summary>
/// The pieces of the solid whose supports keep their volume fixed. In such a piece the pressure φ = 1/α makes a uniform stress
/// and no strain. So it stores only s = φᵀ(c₀V + Δt L) φ, where a cycle on D + Δt L expects the cells to swell too, and finds ŝ.
/// The preconditioner adds the difference, φ φᵀ (1/s − 1/ŝ). If s is zero, the pressure is not determined.
/// </summary>
internal sealed class HeldPieces
{
    private readonly PorousBody _porous;
    private readonly Fragments _fragments;
    private readonly Selection _held;

    // The owned cells of the held pieces: their entries, and their members of the selection.
    private readonly List<(int Entry, int Member)> _cells = [];

    // By member, for its whole piece.
    private readonly Sums[] _sums;
    private readonly double[] _amounts;

    /// <summary>Collective.</summary>
    /// <param name="poreStorage">c₀V, by entry.</param>
    /// <param name="leak">See <see cref="PorousBody.Leak"/>.</param>
    public HeldPieces(PorousBody porous, double[] poreStorage, double[] leak)
    {
        _porous = porous;
        Body body = porous.Body;
        var pieces = new Pieces(body.Cells);
        _fragments = pieces.Fragments;
        bool[] yields = new bool[_fragments.Count];
        foreach ((Index3 cell, int place, int entry) in body.Cells.Owned)
        {
            ref bool found = ref yields[pieces.FragmentAt[place]];
            found = found || porous.Biot[entry] == 0 || (body.Cells.IsOnSurface(place) && HasMovingFace(body, cell));
        }

        _held = new Selection(_fragments, Array.ConvertAll(_fragments.AnyInSet(fragment => yields[fragment]), moves => !moves));
        _sums = new Sums[_held.Members.Length];
        _amounts = new double[_sums.Length];
        foreach ((_, int place, int entry) in body.Cells.Owned)
        {
            if (_held.IndexOf(pieces.FragmentAt[place]) is >= 0 and int member)
            {
                _cells.Add((entry, member));
                AddCell(ref _sums[member], place, entry, poreStorage[entry], leak[entry]);
            }
        }

        _held.Sum(MemoryMarshal.Cast<Sums, double>(_sums.AsSpan()), Unsafe.SizeOf<Sums>() / sizeof(double));
    }

    /// <summary>Collective. A cell of the first piece whose pressure is not determined; null if there is none.</summary>
    public CellPlace? FirstFree(bool undrained)
    {
        long first = _held.Members.Where((_, member) => _sums[member].InPores == 0 && (undrained || _sums[member].Outflow == 0))
            .Select(fragment => _fragments.Keys[fragment]).DefaultIfEmpty(long.MaxValue).Min();
        first = _fragments.World.Min(first);
        return first == long.MaxValue ? null : CellPlace.Of(_porous.Body.Grid, first);
    }

    /// <summary>Collective. Adds the correction for a residual to a pressure.</summary>
    public void Correct(double duration, CellVector<double> residual, CellVector<double> pressure)
    {
        double[] biot = _porous.Biot;
        Array.Clear(_amounts);
        foreach ((int entry, int member) in CollectionsMarshal.AsSpan(_cells))
        {
            _amounts[member] += residual[0, entry] / biot[entry];
        }

        _held.Sum(_amounts, 1);
        foreach ((int member, Sums sums) in _sums.Index())
        {
            _amounts[member] *= 1 / (sums.InPores + duration * sums.Outflow) - 1 / (sums.Storage + duration * sums.Outflow);
        }

        foreach ((int entry, int member) in CollectionsMarshal.AsSpan(_cells))
        {
            pressure[0, entry] += _amounts[member] / biot[entry];
        }
    }

    private static bool HasMovingFace(Body body, Index3 cell) => Sides.All.Any(side =>
        body.Cells.EntryOf(cell.Step(side.Axis(), side.Sign())) < 0
        && ((body.Boundary.Fixed(cell, side) >> side.Axis()) & 1) == 0);

    private void AddCell(ref Sums sums, int place, int entry, double poreStorage, double leak)
    {
        CellNumbering cells = _porous.Body.Cells;
        double own = 1 / _porous.Biot[entry];
        sums.InPores += poreStorage * own * own;
        sums.Storage += _porous.Storage[entry] * own * own;
        sums.Outflow += leak * own * own;
        for (int d = 0; d < 3; d++)
        {
            if (cells.EntryAt[place + cells.Block.Strides[d]] is >= 0 and int above)
            {
                double jump = 1 / _porous.Biot[above] - own;
                sums.Outflow += _porous.Conductances.Above(d, entry) * jump * jump;
            }
        }
    }

    /// <summary>φᵀ c₀V φ, φᵀD φ and φᵀL φ.</summary>
    private record struct Sums(double InPores, double Storage, double Outflow);
}
