namespace Msmfe.Core.Parallel;

/// <summary>All that the numerics know of MPI. Its calls allocate nothing, <see cref="Split"/> aside.</summary>
internal unsafe interface ICommunicator
{
    int Rank { get; }

    int Size { get; }

    /// <summary>Reduces in place, to the same bits on every rank. Min and Max must not be given NaN.</summary>
    void AllReduce(Span<double> values, Reduction reduction);

    void AllReduce(Span<long> values, Reduction reduction);

    void Broadcast(Span<byte> bytes, int root);

    /// <summary>
    /// Starts a send to another rank. The memory must stay in place until <see cref="WaitAll"/> returns.
    /// Messages between two ranks arrive in the order in which they were started.
    /// </summary>
    void StartSend(void* data, int bytes, int destination);

    /// <summary>Starts to receive a message of exactly <paramref name="bytes"/> from another rank.</summary>
    void StartReceive(void* data, int bytes, int source);

    /// <summary>
    /// Moves started messages on, without waiting: MPI sends a long one only while both ranks call it.
    /// True if <see cref="WaitAll"/>, which must still be called, would return at once.
    /// </summary>
    bool TryComplete() => false;

    /// <summary>Completes every send and receive that was started on this communicator.</summary>
    void WaitAll();

    /// <summary>
    /// Collective. The members get a communicator of their own, in their present order, and the others null.
    /// Whoever asked for it disposes of it, if it is <see cref="IDisposable"/>.
    /// </summary>
    ICommunicator? Split(bool member);
}
