using Msmfe.Core.Runs;
using Msmfe.Core.Solvers;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Discretizations;

/// <summary>One load case on an <see cref="IDiscreteSystem"/>. Its methods are collective.</summary>
internal interface IDiscreteSolve
{
    /// <summary>Whether the estimated error meets the problem's own tolerance.</summary>
    bool IsErrorSmall { get; }

    /// <summary>Lets the caller fill in a starting guess, in place of zero.</summary>
    void StartFrom(Action<IUnknowns> fill);

    /// <summary>Improves the unknowns until the rule is met. A second call goes on from the first.</summary>
    Convergence Iterate(StoppingRule rule);

    /// <summary>Finds the stress and all that follows from it. A second call overwrites the cells of the first.</summary>
    /// <param name="keepInterior">Whether to keep the values at the corners of all cells.</param>
    Solution Recover(Convergence convergence, bool keepInterior);
}
