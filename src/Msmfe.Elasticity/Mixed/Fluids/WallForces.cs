using Msmfe.Core.Algebra;

namespace Msmfe.Elasticity.Mixed.Fluids;

/// <summary>
/// G, whose column for a pore is the right-hand side of a unit pressure on its walls. It has rows for this rank's own cells
/// alone. By reciprocity Gᵀx is the volume that a displacement adds to each pore. Nothing here communicates.
/// </summary>
internal sealed class WallForces
{
    private readonly int _components;

    // One block of G for each cell and each pore at one of its vertices.
    private readonly int[] _entries;
    private readonly int[] _pores;
    private readonly double[] _values;

    private WallForces(int components, int[] entries, int[] pores, double[] values)
    {
        _components = components;
        _entries = entries;
        _pores = pores;
        _values = values;
    }

    /// <summary>Adds this rank's share of Gᵀx.</summary>
    public void AddVolumes(CellVector<double> x, double[] volumes)
    {
        for (int block = 0, n = 0; block < _entries.Length; block++)
        {
            double sum = 0;
            for (int c = 0; c < _components; c++)
            {
                sum += _values[n++] * x[c, _entries[block]];
            }

            volumes[_pores[block]] += sum;
        }
    }

    /// <summary>y ← y + factor·G p.</summary>
    public void AddForces(double factor, double[] pressures, CellVector<double> y)
    {
        for (int block = 0, n = 0; block < _entries.Length; block++)
        {
            double pressure = factor * pressures[_pores[block]];
            for (int c = 0; c < _components; c++)
            {
                y[c, _entries[block]] += pressure * _values[n++];
            }
        }
    }

    /// <summary>Collects G from the vertices.</summary>
    internal sealed class Builder(VectorLayout layout)
    {
        // A cell's blocks form a chain. Both count from 1, and 0 ends it.
        private readonly int[] _lastOfEntry = new int[layout.Entries.Count];
        private readonly List<int> _earlier = [];
        private readonly List<int> _pores = [];
        private readonly List<double> _values = [];

        /// <summary>Moves one cell's values from a vector into a pore's column, and leaves zeros.</summary>
        public void Take(CellVector<double> forces, int entry, int pore)
        {
            int block = -1;
            for (int c = 0; c < layout.Components; c++)
            {
                if (forces[c, entry] != 0)
                {
                    block = block < 0 ? BlockOf(entry, pore) : block;
                    _values[layout.Components * block + c] += forces[c, entry];
                    forces[c, entry] = 0;
                }
            }
        }

        public WallForces Finish()
        {
            foreach (int ghost in layout.Entries.Ghosts)
            {
                _lastOfEntry[ghost] = 0;
            }

            var entries = new List<int>();
            var blocks = new List<int>();
            for (int entry = 0; entry < _lastOfEntry.Length; entry++)
            {
                for (int link = _lastOfEntry[entry]; link > 0; link = _earlier[link - 1])
                {
                    entries.Add(entry);
                    blocks.Add(link - 1);
                }
            }

            int width = layout.Components;
            double[] values = new double[width * blocks.Count];
            for (int n = 0; n < blocks.Count; n++)
            {
                _values.CopyTo(width * blocks[n], values, width * n, width);
            }

            return new WallForces(width, [.. entries], [.. blocks.Select(block => _pores[block])], values);
        }

        private int BlockOf(int entry, int pore)
        {
            for (int link = _lastOfEntry[entry]; link > 0; link = _earlier[link - 1])
            {
                if (_pores[link - 1] == pore)
                {
                    return link - 1;
                }
            }

            _earlier.Add(_lastOfEntry[entry]);
            _pores.Add(pore);
            _values.AddRange(stackalloc double[layout.Components]);
            _lastOfEntry[entry] = _pores.Count;
            return _pores.Count - 1;
        }
    }
}
