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

    // Sharing pays for scans with few grey values, and for grains. Past this many isotropic kinds, one more is remembered only
    // for every few cells that found theirs. An anisotropic kind costs more than remembering it, so all of those are.
    private const int MostRemembered = 1024;
    private const int CellsToRememberOneMore = 4;

    private readonly Problem _problem;
    private readonly Block _block;
    private readonly FieldSamples _fields;
    private readonly List<CellMaterial> _kinds = [new CellMaterial(-1, 0, 0, null)];
    private readonly Dictionary<int, double[]> _expansions = [];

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

        LargestAngles = Array.ConvertAll(painters, painter => painter.Maker.LargestAngle);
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

    /// <summary>On any rank.</summary>
    public bool HasFluid { get; private set; }

    /// <summary>On this rank, its ghosts included.</summary>
    public bool HasAnisotropicCells { get; private set; }

    /// <summary>By entry of the list of materials: the greatest size of its Euler angles on this rank.</summary>
    public IReadOnlyList<double> LargestAngles { get; }

    /// <summary>Collective.</summary>
    public static MaterialMap Of(Problem problem, Block block, FieldSamples fields)
    {
        MaterialMap map = block.World.Together(() => new MaterialMap(problem, block, fields));
        map.Survey();
        return map;
    }

    [MethodImpl(Inline)]
    public ref readonly CellMaterial At(int place) => ref Kinds[KindAt[place]];

    /// <summary>
    /// The strain for each degree, along the grid's axes and in Voigt order with engineering shear. Null unless the kind's
    /// material has <see cref="Material.ExpansionAlongAxes"/>.
    /// </summary>
    [MethodImpl(Inline)]
    public double[]? ExpansionOf(int kind) =>
        _expansions.Count > 0 && _expansions.TryGetValue(kind, out var strain) ? strain : null;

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
        // The greatest compliance and the greatest modulus, and 1 if there is a fluid.
        Span<double> greatest = [0, 0, 0];
        foreach (ref readonly CellMaterial kind in Kinds)
        {
            HasAnisotropicCells |= kind.Voigt is not null;
            greatest[2] = kind.IsFluid() ? 1 : greatest[2];
            if (!kind.IsVoid)
            {
                greatest[0] = Math.Max(greatest[0], kind.Shear);
                greatest[1] = Math.Max(greatest[1], 1 / kind.Shear);
            }
        }

        _block.World.AllReduce(greatest, Reduction.Max);
        HasFluid = greatest[2] == 1;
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
        private readonly Formula[] _formulas = material.KindFormulas();
        private readonly int[] _varying =
            [.. material.KindFormulas().Index().Where(formula => formula.Item.ConstantValue is null).Select(at => at.Index)];
        private readonly bool _remembersAll =
            material.Elasticity?.IsIsotropic == false || material.ExpansionAlongAxes is not null;
        private readonly PointBatch _batch = map._fields.NewBatch();
        private readonly Index3[] _claimed = new Index3[PointBatch.Capacity];
        private readonly double[] _values = new double[(1 + material.KindFormulas().Length) * PointBatch.Capacity];
        private readonly Dictionary<int, (double[] Varying, int Kind)> _remembered = [];
        private long _cellsThatShared;

        // The one kind of a material whose constants do not vary; null until its first cell.
        private int? _uniformKind;

        public KindMaker Maker { get; } = new(material, entry);

        private bool IsUniform => _varying.Length == 0;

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

                _uniformKind = IsUniform ? KindOf(0, cells[0]) : null;
            }

            for (int n = 0; n < cells.Length; n++)
            {
                map.KindAt[padded.Offset(cells[n])] = _uniformKind ?? KindOf(n, cells[n]);
            }
        }

        private int KindOf(int point, Index3 cell)
        {
            Span<double> varying = stackalloc double[_varying.Length];
            var hash = default(HashCode);
            for (int n = 0; n < varying.Length; n++)
            {
                varying[n] = _values[_varying[n] * PointBatch.Capacity + point];
                hash.Add(varying[n]);
            }

            // Of two kinds with one hash, the second takes the next key that is free.
            int key = hash.ToHashCode();
            for (; _remembered.TryGetValue(key, out var known); key = unchecked(key + 1))
            {
                if (varying.SequenceEqual(known.Varying))
                {
                    _cellsThatShared++;
                    return known.Kind;
                }
            }

            int kind = AddKind(point, cell);
            if (_remembersAll || _remembered.Count < MostRemembered + _cellsThatShared / CellsToRememberOneMore)
            {
                _remembered[key] = (varying.ToArray(), kind);
            }

            return kind;
        }

        private int AddKind(int point, Index3 cell)
        {
            Span<double> values = stackalloc double[_formulas.Length];
            for (int f = 0; f < values.Length; f++)
            {
                values[f] = _values[f * PointBatch.Capacity + point];
            }

            int kind = map._kinds.Count;
            double[]? expansion = null;
            CellMaterial? fluid = FluidKinds.Make(material, entry, values, out MaterialFault? fault);
            map._kinds.Add(fluid ?? Maker.Make(values, out expansion, out fault));
            if (fault is not null)
            {
                throw MsmfeException.BadInput(material.Origin, IsUniform ? fault : fault with { Cell = map.Describe(cell) });
            }

            if (expansion is not null)
            {
                map._expansions[kind] = expansion;
            }

            return kind;
        }
    }
}
