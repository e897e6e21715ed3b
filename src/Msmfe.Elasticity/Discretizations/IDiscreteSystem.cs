using Msmfe.Core.Runs;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.Elasticity.Results;

namespace Msmfe.Elasticity.Discretizations;

/// <summary>A method's equations on one body, set up once for any number of load cases. Its methods are collective.</summary>
internal interface IDiscreteSystem : IDisposable
{
    IDiscreteSolve Begin(LoadCase loadCase, RunContext context);

    /// <summary>Takes the loads of a body with the same matrix. From then on a solve may start from the last solution.</summary>
    void TakeLoadsOf(Body loaded);

    /// <summary>For the body's own loads. It is valid until the system is disposed of.</summary>
    IReducedSystem Assemble();
}
