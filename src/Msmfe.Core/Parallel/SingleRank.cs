namespace Msmfe.Core.Parallel;

/// <summary>The communicator of a run without MPI.</summary>
internal sealed unsafe class SingleRank : ICommunicator
{
    public static SingleRank Instance { get; } = new();

    public int Rank => 0;

    public int Size => 1;

    public void AllReduce(Span<double> values, Reduction reduction)
    {
    }

    public void AllReduce(Span<long> values, Reduction reduction)
    {
    }

    public void Broadcast(Span<byte> bytes, int root)
    {
    }

    public void StartSend(void* data, int bytes, int destination) =>
        throw new InvalidOperationException("There is no other rank.");

    public void StartReceive(void* data, int bytes, int source) => throw new InvalidOperationException("There is no other rank.");

    public void WaitAll()
    {
    }

    public ICommunicator? Split(bool member) => member ? this : null;
}
