namespace Msmfe.Core.Parallel;

internal enum Reduction
{
    Sum,
    Min,
    Max,
}
