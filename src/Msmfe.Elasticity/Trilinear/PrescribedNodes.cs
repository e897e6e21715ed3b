using Msmfe.Core.Algebra;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>
/// The prescribed displacements of one load case, taken at this rank's own nodes. Where two faces prescribe different values at
/// a node, the later entry of the problem wins. Creating it does not communicate.
/// </summary>
internal sealed class PrescribedNodes
{
    private readonly Body _body;
    private readonly NodeNumbering _nodes;

    // By 3·node + component.
    private readonly Dictionary<int, double> _values = [];

    public PrescribedNodes(Body body, NodeNumbering nodes, LoadCase loadCase)
    {
        _body = body;
        _nodes = nodes;
        for (int rule = 0; rule < loadCase.BoundaryValues.Count; rule++)
        {
            for (int i = 0; i < 3; i++)
            {
                if (body.Problem.Boundaries[rule].Components[i] is { IsDisplacement: true })
                {
                    Evaluate(rule, i, loadCase.BoundaryValues[rule][i]!);
                }
            }
        }
    }

    /// <summary>On this rank: the greatest size of a value.</summary>
    public double Largest { get; private set; }

    /// <summary>On this rank: the greatest difference between two values for one node.</summary>
    public double LargestJump { get; private set; }

    /// <summary>Adds them to a vector on the nodes.</summary>
    public void AddTo(CellVector<double> displacement)
    {
        foreach ((int index, double value) in _values)
        {
            displacement[index % 3, index / 3] += value;
        }
    }

    private void Evaluate(int rule, int component, Formula formula)
    {
        PointBatch batch = _body.Fields.NewBatch();
        double[] samples = new double[PointBatch.Capacity];
        int[] indices = new int[PointBatch.Capacity];
        foreach (BoundaryFace face in _body.Boundary.Faces)
        {
            if (face.Rules[component] != rule)
            {
                continue;
            }

            for (int n = 0; n < 4; n++)
            {
                int corner = NodeSupports.CornerOf(face.Side, n);
                Index3 step = NodeNumbering.Corner(corner);
                if (!_nodes.OwnedVertices.Contains(face.Cell + step))
                {
                    continue;
                }

                indices[batch.Count] = 3 * _nodes.NodeOf(_body.Block.Padded.Offset(face.Cell), corner) + component;
                _body.Fields.Add(batch, face.Cell, new Vec3(2 * step.X - 1, 2 * step.Y - 1, 2 * step.Z - 1));
                if (batch.IsFull)
                {
                    Flush();
                }
            }
        }

        Flush();

        void Flush()
        {
            formula.Evaluate(batch, samples);
            for (int n = 0; n < batch.Count; n++)
            {
                LargestJump = Math.Max(LargestJump, Math.Abs(_values.GetValueOrDefault(indices[n], samples[n]) - samples[n]));
                Largest = Math.Max(Largest, Math.Abs(samples[n]));
                _values[indices[n]] = samples[n];
            }

            batch.Clear();
        }
    }
}
