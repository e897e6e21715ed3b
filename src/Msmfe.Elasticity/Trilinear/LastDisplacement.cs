using Msmfe.Core.Algebra;
using Msmfe.Core.Memory;
using Msmfe.Core.Profiling;
using Msmfe.Elasticity.Discretizations;

namespace Msmfe.Elasticity.Trilinear;

/// <summary>The unknowns of the last solve on a system, kept as a starting guess for the next.</summary>
internal sealed class LastDisplacement(TrilinearSystem system) : IDisposable
{
    private readonly Arena _memory = new();
    private CellVector<double>? _last;

    public void Keep(CellVector<double> x)
    {
        _last ??= system.Layout.NewVector<double>(_memory);
        _last.Value.CopyFrom(x);
    }

    /// <inheritdoc cref="ScaledStart.Try"/>
    public bool TryStart(CellVector<double> b, CellVector<double> x, ProfileEntry halo) =>
        _last is { } last && new ScaledStart(system.Layout, system.Elements.Operator, system.Pool, halo).Try(last, b, x);

    public void Dispose() => _memory.Dispose();
}
