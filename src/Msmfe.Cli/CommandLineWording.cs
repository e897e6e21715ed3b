using Msmfe.Elasticity.Problems;
using Msmfe.IO.Wording;

namespace Msmfe.Cli;

/// <summary>Words findings for the program's users, with its flags and the keys of a problem file.</summary>
/// <param name="canResume">Whether the run has left a checkpoint from which its solve can go on.</param>
internal sealed class CommandLineWording(bool canResume) : FrontEndWording
{
    public static CommandLineWording Default { get; } = new(canResume: false);

    public override string MaterialEntry => "[[material]]";

    public override string BoundaryEntry => "[[boundary]]";

    public override string OverrideName => "--set";

    public override string FinerGrid => "--refine 2";

    public override string WhereCellsAreSet => "in [grid] or with --refine";

    public override string MakeVoid => "write void = true";

    public override string MakeFluid => "give bulk, and shear = 0";

    public override string GiveCoefficient => "Give it one value, or three along x, y and z";

    public override string CoverEveryCell =>
        "start the list with a [[material]] that has no `where`, or cover the cell with void = true";

    public override string Support => "a [[boundary]] that has a displacement or roller = true";

    public override string DropLoosePieces => "add --set solver.drop_loose_pieces=true";

    public override string DisplacementConditions => "--conditions displacement";

    public override string BodyForces => "body_force or gravity";

    public override string AddProbe => "Put a probe";

    public override string IterationLimit => "solver.max_iterations";

    public override string Tolerance => "solver.tolerance";

    public override string StartProblem => "\"msmfe init\" writes a starter problem";

    public override string UseLessMemory => "Use more nodes or a coarser grid; `msmfe check` estimates the need";

    public override string FindDiskSpace => "Free some space, or choose another --output";

    public override string ChooseMethod(Method method) => $"--method {MethodTraits.Of(method).Name}";

    public override string AllowIterations(int limit, double tolerance) => canResume
        ? $"Go on from the checkpoint with --resume --set solver.max_iterations={limit}."
        : $"Allow more with --set solver.max_iterations={limit}.";
}
