using Msmfe.Core.Formulas;

namespace Msmfe.Elasticity.Problems;

/// <summary>
/// All that may differ between two solves on one set-up. It holds values only, and says neither where a condition applies nor
/// of which kind it is, so it cannot change the matrix.
/// </summary>
/// <param name="BoundaryValues">
/// By rule of <see cref="Problem.Boundaries"/> and by component; null where the rule leaves that component alone.
/// </param>
internal sealed record LoadCase(Load Load, IReadOnlyList<IReadOnlyList<Formula?>> BoundaryValues);
