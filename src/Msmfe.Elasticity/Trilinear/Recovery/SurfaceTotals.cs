using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Trilinear.Recovery;

/// <summary>Force, moment and displacement on the grid's sides and for each boundary entry. Its methods are collective.</summary>
internal sealed class SurfaceTotals(ElementFields fields, Loading loading, NodeBalance balance)
{
    private readonly Body _body = fields.Body;

    public BoundaryResult[] ByEntry() => BoundaryTotals.Of(_body, number =>
    {
        BoundaryFace face = _body.Boundary.Faces[number];
        Span<Vec3> forces = stackalloc Vec3[4];
        balance.ReadCornerForces(face, forces);
        return Integrate(face.Cell, face.Side, forces);
    });

    public SideResult[] BySide()
    {
        using var scratch = new Arena();
        Load load = loading.Case.Load;
        bool needsWeights = (load.BodyForce is not null || load.Gravity is not null)
            && Enumerable.Range(0, 3).Any(d => _body.Grid[d].IsPeriodic);
        var weights = new CellVector<double>(scratch, _body.Cells, needsWeights ? 3 : 0);
        if (needsWeights)
        {
            _body.World.Together(() => BodyForce.AddTo(weights, _body, loading.Case));
        }

        return [.. Sides.All.Select(side => Total(side, weights))];
    }

    private SideResult Total(Side side, CellVector<double> weights)
    {
        Span<Vec3> forces = stackalloc Vec3[4];
        FaceResult sum = default;
        double area = 0;
        foreach ((Index3 cell, _, int entry) in _body.Cells.SolidIn(_body.Block.AlongSide(_body.Block.Owned, side)))
        {
            forces.Clear();
            if (_body.Grid[side.Axis()].IsPeriodic)
            {
                ReadForcesAcross(cell, side, weights.Components == 0 ? default : weights.VectorAt(entry), forces);
            }
            else if (_body.Boundary.NumberOf(cell, side) is >= 0 and int number)
            {
                balance.ReadCornerForces(_body.Boundary.Faces[number], forces);
            }

            FaceResult face = Integrate(cell, side, forces);
            sum += face with { Couple = face.Couple + _body.Grid.FaceCentre(cell, side).Cross(face.Force) };
            area += _body.Grid.FaceArea(cell, side.Axis());
        }

        return SideTotals.Of(sum, area, _body.World);
    }

    // Across a periodic side come the forces that the cell's corners there need, ∫ σ ∇N, less those that its other faces and its
    // body force supply.
    private void ReadForcesAcross(Index3 cell, Side side, Vec3 weight, Span<Vec3> forces)
    {
        Span<SymmetricTensor> stress = stackalloc SymmetricTensor[Modes.Count];
        Span<Vec3> corners = stackalloc Vec3[8];
        fields.ReadStress(cell, stress);
        Vec3 scale = _body.Sizes.Volume(cell) / 8 * _body.Sizes.InverseHalfWidths(cell);
        corners.Clear();
        corners[0] = -0.125 * weight;
        for (int mode = 0; mode < Modes.Count - 1; mode++)
        {
            double share = Modes.MeanSquare(mode);
            corners[mode | 1] += ((mode & 1) == 0 ? share * scale.X : 0) * stress[mode].Column(0);
            corners[mode | 2] += ((mode & 2) == 0 ? share * scale.Y : 0) * stress[mode].Column(1);
            corners[mode | 4] += ((mode & 4) == 0 ? share * scale.Z : 0) * stress[mode].Column(2);
        }

        ElementFields.ToCorners(corners);
        for (int other = 0; other < 6; other++)
        {
            if ((Side)other != side && _body.Boundary.NumberOf(cell, (Side)other) is >= 0 and int number)
            {
                balance.ReadCornerForces(_body.Boundary.Faces[number], forces);
                for (int n = 0; n < 4; n++)
                {
                    corners[NodeSupports.CornerOf((Side)other, n)] -= forces[n];
                }
            }
        }

        for (int n = 0; n < 4; n++)
        {
            forces[n] = corners[NodeSupports.CornerOf(side, n)];
        }
    }

    private FaceResult Integrate(Index3 cell, Side side, ReadOnlySpan<Vec3> forces)
    {
        int d = side.Axis();
        int place = _body.Block.Padded.Offset(cell);
        Vec3 widths = _body.Grid.Widths(cell);
        Vec3 alongS = Vec3.Along((d + 1) % 3, widths[(d + 1) % 3] / 2);
        Vec3 alongT = Vec3.Along((d + 2) % 3, widths[(d + 2) % 3] / 2);
        Vec3 couple = alongS.Cross(forces[1] - forces[0] + (forces[3] - forces[2]))
            + alongT.Cross(forces[2] - forces[0] + (forces[3] - forces[1]));
        Vec3 moved = default;
        for (int n = 0; n < 4; n++)
        {
            moved += fields.Displacement.VectorAt(fields.Nodes.NodeOf(place, NodeSupports.CornerOf(side, n)));
        }

        double unit = _body.Units.Force;
        return new FaceResult(
            unit * (forces[0] + forces[1] + forces[2] + forces[3]), unit * couple, _body.Grid.FaceArea(cell, d) / 4 * moved);
    }
}
