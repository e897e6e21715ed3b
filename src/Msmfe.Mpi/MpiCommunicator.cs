using System.Runtime.InteropServices;
using Msmfe.Core.Parallel;
using static MPI.Unsafe;
using static Msmfe.Mpi.MpiLibrary;

namespace Msmfe.Mpi;

/// <summary>A communicator on MPI.NET's unmanaged layer, which allocates nothing.</summary>
internal sealed unsafe class MpiCommunicator : ICommunicator, IDisposable
{
    private const nint InPlace = -1;
    private const int Tag = 0;

    private readonly RequestWaiter _waiter;
    private readonly List<int> _requests = new(64);
    private int _handle;
    private int _completed;

    public MpiCommunicator(int handle, RequestWaiter waiter)
    {
        using Lock.Scope turn = OneCallAtATime.EnterScope();
        Check(MPI_Comm_rank(handle, out int rank), nameof(MPI_Comm_rank));
        Check(MPI_Comm_size(handle, out int size), nameof(MPI_Comm_size));
        _handle = handle;
        _waiter = waiter;
        Rank = rank;
        Size = size;
    }

    public int Rank { get; }

    public int Size { get; }

    public void AllReduce(Span<double> values, Reduction reduction)
    {
        fixed (double* data = values)
        {
            int request = StartAllReduce(data, values.Length, MPI_DOUBLE, reduction);
            _waiter.Wait(ref request);
        }
    }

    public void AllReduce(Span<long> values, Reduction reduction)
    {
        fixed (long* data = values)
        {
            TryAllReduce(data, values.Length, reduction, TimeSpan.MaxValue);
        }
    }

    /// <summary>False if some rank did not join in time. MPI then keeps the memory, and the job can only be aborted.</summary>
    public bool TryAllReduce(long* values, int count, Reduction reduction, TimeSpan patience)
    {
        int request = StartAllReduce(values, count, MPI_LONG_LONG, reduction);
        return _waiter.TryWait(ref request, patience);
    }

    public void Broadcast(Span<byte> bytes, int root)
    {
        fixed (byte* data = bytes)
        {
            int request;
            lock (OneCallAtATime)
            {
                Check(Ibcast(data, bytes.Length, MPI_BYTE, root, _handle, &request), "MPI_Ibcast");
            }

            _waiter.Wait(ref request);
        }
    }

    public void StartSend(void* data, int bytes, int destination)
    {
        using Lock.Scope turn = OneCallAtATime.EnterScope();
        Check(MPI_Isend((nint)data, bytes, MPI_BYTE, destination, Tag, _handle, out int request), nameof(MPI_Isend));
        Keep(request);
    }

    public void StartReceive(void* data, int bytes, int source)
    {
        using Lock.Scope turn = OneCallAtATime.EnterScope();
        Check(MPI_Irecv((nint)data, bytes, MPI_BYTE, source, Tag, _handle, out int request), nameof(MPI_Irecv));
        Keep(request);
    }

    public bool TryComplete()
    {
        for (; _completed < _requests.Count; _completed++)
        {
            if (!RequestWaiter.IsComplete(ref CollectionsMarshal.AsSpan(_requests)[_completed]))
            {
                return false;
            }
        }

        return true;
    }

    public void WaitAll()
    {
        foreach (ref int request in CollectionsMarshal.AsSpan(_requests)[_completed..])
        {
            _waiter.Wait(ref request);
        }

        _waiter.Unfinished -= _requests.Count;
        _requests.Clear();
        _completed = 0;
    }

    public ICommunicator? Split(bool member)
    {
        // The split itself spins, so the ranks first meet where they can nap.
        this.Barrier();
        using Lock.Scope turn = OneCallAtATime.EnterScope();
        Check(MPI_Comm_split(_handle, member ? 0 : MPI_UNDEFINED, Rank, out int part), nameof(MPI_Comm_split));
        return member ? new MpiCommunicator(part, _waiter) : null;
    }

    public MpiCommunicator Duplicate()
    {
        using Lock.Scope turn = OneCallAtATime.EnterScope();
        Check(MPI_Comm_dup(_handle, out int copy), nameof(MPI_Comm_dup));
        return new MpiCommunicator(copy, _waiter);
    }

    public void Dispose()
    {
        if (_handle != MPI_COMM_WORLD && _handle != MPI_COMM_NULL)
        {
            using Lock.Scope turn = OneCallAtATime.EnterScope();
            _ = MPI_Comm_free(ref _handle);
        }
    }

    private int StartAllReduce(void* data, int count, int type, Reduction reduction)
    {
        int operation = reduction switch { Reduction.Sum => MPI_SUM, Reduction.Min => MPI_MIN, _ => MPI_MAX };
        int request;
        using Lock.Scope turn = OneCallAtATime.EnterScope();
        Check(Iallreduce(InPlace, data, count, type, operation, _handle, &request), "MPI_Iallreduce");
        return request;
    }

    private void Keep(int request)
    {
        _requests.Add(request);
        _waiter.Unfinished++;
    }
}
