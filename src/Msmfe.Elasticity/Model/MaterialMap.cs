using System.Runtime.InteropServices;
using Msmfe.Core.Faults;
using Msmfe.Core.Formulas;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Findings;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Model;

/// <summary>The material of every cell of a block and its ghosts. Cells with equal constants mostly share one "kind".</summary>
internal sealed class MaterialMap
{
    /// <summary>The kind of the cells outside the grid.</summary>
    public const int Outside = 0;

    // Sharing pays for scans with few grey values. Past this many it only costs time.
    private const int MostRemembered = 1024;

    private readonly Problem _problem;
    private readonly Block _block;
    private readonly FieldSamples _fields;
    private readonly List<CellMaterial> _kinds = [new CellMaterial(-1, 0, 0, null)];

    // Evaluates and checks the materials, without communication.
    private MaterialMap(Problem problem, Block block, FieldSamples fields)
    {
        _problem = problem;
        _block = block;
        _fields = fields;
        KindAt = new int[block.Padded.Count];
        Painter[] painters = [.. problem.Materials.Select((material, entry) => new Painter(this, material, entry))];
        CellBox box = block.Inside;
        var cells = new Index3[PointBatch.Capacity];
        for (int k = box.Start.Z; k < box.End.Z; k++)
        {
            for (int j = box.Start.Y; j < box.End.Y; j++)
            {
                for (int first = box.Start.X; first < box.End.X; first += cells.Length)
                {
                    int left = Math.Min(cells.Length, box.End.X - first);
                    for (int n = 0; n < left; n++)
                    {
                        cells[n] = new Index3(first + n, j, k);
                    }

                    // Later entries win, so they claim their cells first. Each passes on only the cells that are left.
                    for (int entry = painters.Length - 1; entry >= 0 && left > 0; entry--)
                    {
                        left = painters[entry].Paint(cells.AsSpan(0, left));
                    }

                    if (left > 0)
                    {
                        throw MsmfeException.BadInput(problem.Origin, new CellWithoutMaterial(Describe(cells[0])));
                    }
                }
            }
        }
    }

    /// <summary>By place in the padded block.</summary>
    public int[] KindAt { get; }

    public ReadOnlySpan<CellMaterial> Kinds
    {
        [MethodImpl(Inline)]
        get => CollectionsMarshal.AsSpan(_kinds);
    }

    /// <summary>The greatest shear modulus over the least, on all ranks.</summary>
    public double Contrast { get; private set; }

    /// <summary>The geometric mean of the greatest and the least 2μ, on all ranks.</summary>
    public double MeanModulus { get; private set; }

    /// <summary>On this rank, its ghosts included.</summary>
    public bool HasAnisotropicCells { get; private set; }

    /// <summary>Collective.</summary>
    public static MaterialMap Of(Problem problem, Block block, FieldSamples fields)
    {
        MaterialMap map = block.World.Together(() => new MaterialMap(problem, block, fields));
        map.Survey();
        return map;
    }

    [MethodImpl(Inline)]
    public ref readonly CellMaterial At(int place) => ref Kinds[KindAt[place]];

    /// <summary>By place: whether the cell is not void.</summary>
    public bool[] SolidPlaces()
    {
        ReadOnlySpan<CellMaterial> kinds = Kinds;
        bool[] isSolid = new bool[KindAt.Length];
        for (int place = 0; place < isSolid.Length; place++)
        {
            isSolid[place] = !kinds[KindAt[place]].IsVoid;
        }

        return isSolid;
    }

    private void Survey()
    {
        // The greatest compliance and the greatest modulus.
        Span<double> greatest = [0, 0];
        foreach (ref readonly CellMaterial kind in Kinds)
        {
            HasAnisotropicCells |= kind.Voigt is not null;
            if (!kind.IsVoid)
            {
                greatest[0] = Math.Max(greatest[0], kind.Shear);
                greatest[1] = Math.Max(greatest[1], 1 / kind.Shear);
            }
        }

        _block.World.AllReduce(greatest, Reduction.Max);
        Contrast = greatest[0] * greatest[1];
        MeanModulus = Contrast == 0 ? 1 : Math.Sqrt(greatest[1] / greatest[0]);
    }

    private SampledCell Describe(Index3 cell)
    {
        PointBatch batch = _fields.NewBatch();
        int place = _block.Padded.Offset(cell);
        return new SampledCell(
            CellPlace.Of(_block.Grid, _block.Grid.Wrap(cell)),
            [.. _problem.Fields.Select((field, n) => new FieldValue(field.Name, batch.Fields[n][place]))]);
    }

    /// <summary>Gives one entry of the list to the cells that it claims.</summary>
    private sealed class Painter(MaterialMap map, Material material, int entry)
    {
        private readonly Formula[] _formulas = [.. material.Elasticity?.Constants ?? []];
        private readonly bool _isUniform =
            material.Elasticity?.Constants.All(formula => formula.ConstantValue is not null) ?? true;
        private readonly PointBatch _batch = map._fields.NewBatch();
        private readonly Index3[] _claimed = new Index3[PointBatch.Capacity];
        private readonly double[] _values = new double[(1 + (material.Elasticity?.Constants.Count ?? 0)) * PointBatch.Capacity];
        private readonly Dictionary<int, (double[] Constants, int Kind)> _remembered = [];

        // The one kind of a material whose constants do not vary; null until its first cell.
        private int? _uniformKind;

        /// <summary>Moves the cells that it does not claim to the front, and counts them.</summary>
        public int Paint(Span<Index3> cells)
        {
            int left = 0;
            int claimed = 0;
            if (material.Where is not null)
            {
                Load(cells);
                material.Where.Evaluate(_batch, _values);
            }

            for (int n = 0; n < cells.Length; n++)
            {
                if (material.Where is null || _values[n] != 0)
                {
                    _claimed[claimed++] = cells[n];
                }
                else
                {
                    cells[left++] = cells[n];
                }
            }

            if (claimed > 0)
            {
                Assign(_claimed.AsSpan(0, claimed));
            }

            return left;
        }

        private void Load(ReadOnlySpan<Index3> cells)
        {
            _batch.Clear();
            foreach (Index3 cell in cells)
            {
                map._fields.Add(_batch, cell);
            }
        }

        private void Assign(ReadOnlySpan<Index3> cells)
        {
            CellBox padded = map._block.Padded;
            if (_uniformKind is null)
            {
                Load(cells);
                for (int f = 0; f < _formulas.Length; f++)
                {
                    _formulas[f].Evaluate(_batch, _values.AsSpan(f * PointBatch.Capacity, PointBatch.Capacity));
                }

                _uniformKind = _isUniform ? KindOf(0, cells[0]) : null;
            }

            for (int n = 0; n < cells.Length; n++)
            {
                map.KindAt[padded.Offset(cells[n])] = _uniformKind ?? KindOf(n, cells[n]);
            }
        }

        private int KindOf(int point, Index3 cell)
        {
            Span<double> constants = stackalloc double[_formulas.Length];
            var hash = default(HashCode);
            for (int f = 0; f < constants.Length; f++)
            {
                constants[f] = _values[f * PointBatch.Capacity + point];
                hash.Add(constants[f]);
            }

            int key = hash.ToHashCode();
            if (_remembered.TryGetValue(key, out var known) && constants.SequenceEqual(known.Constants))
            {
                return known.Kind;
            }

            MaterialFault? fault = null;
            map._kinds.Add(material.Elasticity is { } elasticity
                ? CellMaterial.From(entry, elasticity.Form, constants, out fault)
                : new CellMaterial(entry, 0, 0, null));
            if (fault is not null)
            {
                throw MsmfeException.BadInput(material.Origin, _isUniform ? fault : fault with { Cell = map.Describe(cell) });
            }

            if (_remembered.Count < MostRemembered)
            {
                _remembered[key] = (constants.ToArray(), map._kinds.Count - 1);
            }

            return map._kinds.Count - 1;
        }
    }
}
