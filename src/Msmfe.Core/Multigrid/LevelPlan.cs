using Msmfe.Core.Parallel;

namespace Msmfe.Core.Multigrid;

/// <summary>The size of a coarse level on this rank, and how it is to be cycled.</summary>
/// <param name="Name">Of its entry in the profile.</param>
/// <param name="Nodes">Ghosts included.</param>
internal sealed record LevelPlan(
    string Name, ICommunicator World, int OwnedNodes, int Nodes, int ValuesPerNode, int SmoothingSteps, bool CyclesTwice);
