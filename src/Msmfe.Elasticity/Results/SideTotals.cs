using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;

namespace Msmfe.Elasticity.Results;

/// <summary>Sums a side's integrals over the ranks.</summary>
internal static class SideTotals
{
    /// <summary>Collective.</summary>
    /// <param name="own">This rank's integrals, with the couple about the origin.</param>
    public static SideResult Of(FaceResult own, double area, ICommunicator world)
    {
        (Vec3 force, Vec3 moment, Vec3 moved) = own;
        double[] sums = [force.X, force.Y, force.Z, moment.X, moment.Y, moment.Z, moved.X, moved.Y, moved.Z, area];
        world.AllReduce(sums, Reduction.Sum);
        return new SideResult(
            new Vec3(sums[0], sums[1], sums[2]), new Vec3(sums[3], sums[4], sums[5]), sums[9],
            sums[9] == 0 ? default : 1 / sums[9] * new Vec3(sums[6], sums[7], sums[8]));
    }
}
