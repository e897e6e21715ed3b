using Msmfe.Core.Profiling;

namespace Msmfe.Core.Parallel;

/// <summary>
/// Fills a vector's ghost entries from their owners, without blocking and without allocating. The exchange may have several
/// rounds, so that a later one passes on the ghosts that an earlier one has filled.
/// </summary>
internal sealed unsafe class Halo
{
    private readonly ICommunicator _world;
    private readonly HaloRound[] _rounds;

    // The exchange under way. Its next step depends on the type of its values, which Progress does not know.
    private HaloValues _values;
    private ProfileEntry _traffic = new("halo");
    private delegate*<Halo, void> _endRound;
    private int _round;
    private bool _shortensNext;

    /// <param name="links">By direction, such that the reversed list has the opposite directions.</param>
    /// <param name="largestEntry">The most bytes that an entry will have, over all its components.</param>
    public Halo(ICommunicator world, HaloLink[] links, int largestEntry)
        : this(world, [links], largestEntry)
    {
    }

    /// <param name="rounds">The links of each round, in the same order.</param>
    public Halo(ICommunicator world, HaloLink[][] rounds, int largestEntry)
    {
        _world = world;
        _rounds = Array.FindAll(Array.ConvertAll(rounds, links => new HaloRound(world, links, largestEntry)), r => !r.IsEmpty);
        _round = _rounds.Length;
    }

    /// <summary>Whether <see cref="ShortenNext"/> has any effect. All ranks must agree.</summary>
    public bool MayShorten { get; set; }

    /// <summary>
    /// Says that the next exchange is of a smoother's step in single precision, which can travel as <see cref="ShortFloats"/>.
    /// The owner rounds its own entries too, so both sides apply the operator to one vector and its forces stay in balance.
    /// A step is rough, so this changes it by little in energy too. That is not true of a coarse correction.
    /// </summary>
    public void ShortenNext() => _shortensNext = MayShorten;

    /// <summary>Component c of entry e is <c>values[c * stride + e]</c>.</summary>
    public void Start<T>(T* values, int components, long stride, ProfileEntry traffic)
        where T : unmanaged => Start<T>(new HaloValues(values, components, stride, spacing: 1, width: 1), traffic);

    /// <summary>For entries of <paramref name="spacing"/> adjacent floats, of which only the first few are sent.</summary>
    public void StartFirst(float* values, int sent, int spacing, ProfileEntry traffic) =>
        Start<float>(new HaloValues(values, components: 1, stride: 0, spacing, sent), traffic);

    /// <summary>To be called every 100 µs or so until the finish, or the exchange would not overlap the work.</summary>
    public void Progress()
    {
        while (_round < _rounds.Length && _world.TryComplete())
        {
            using var timing = _traffic.Time();
            _endRound(this);
        }
    }

    /// <summary>Ends the exchange that was started. Until then its ghosts may change at any call.</summary>
    public void Finish()
    {
        using var timing = _traffic.Time();
        while (_round < _rounds.Length)
        {
            _endRound(this);
        }
    }

    /// <summary>A whole exchange, for set-up.</summary>
    public void Update<T>(Span<T> values)
        where T : unmanaged
    {
        fixed (T* first = values)
        {
            Start(first, 1, 0, new ProfileEntry("halo"));
            Finish();
        }
    }

    private static void EndRound<T>(Halo halo)
        where T : unmanaged
    {
        halo._world.WaitAll();
        halo._rounds[halo._round++].Unpack<T>(halo._values);
        halo.BeginRound<T>();
    }

    private void Start<T>(HaloValues values, ProfileEntry traffic)
        where T : unmanaged
    {
        using var timing = traffic.Time();
        _values = values with { AreShort = _shortensNext && typeof(T) == typeof(float) };
        _shortensNext = false;
        _traffic = traffic;
        _endRound = &EndRound<T>;
        _round = 0;

        // The work that overlaps the exchange reads the entries of later rounds, so those too are rounded now.
        for (int n = 0; _values.AreShort && n < _rounds.Length; n++)
        {
            _rounds[n].RoundSent(_values);
        }

        BeginRound<T>();
    }

    private void BeginRound<T>()
        where T : unmanaged
    {
        if (_round < _rounds.Length)
        {
            _rounds[_round].Begin<T>(_values, _traffic);
        }
    }
}
