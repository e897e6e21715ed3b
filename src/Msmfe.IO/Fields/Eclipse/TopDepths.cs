namespace Msmfe.IO.Fields.Eclipse;

/// <summary>Gathers the depths that a model states for its top.</summary>
internal sealed class TopDepths
{
    private double _sum;
    private double _count;
    private double _least = double.MaxValue;
    private double _most = double.MinValue;

    /// <summary>Zero without any depth. Equal depths give their own value, which their rounded sum might not.</summary>
    public double Mean => _count == 0 ? 0 : _most == _least ? _most : _sum / _count;

    /// <summary>The greatest less the least; zero without any depth.</summary>
    public double Relief => _count > 0 ? _most - _least : 0;

    public void Add(double depth, long times = 1)
    {
        _sum += times * depth;
        _count += times;
        _least = Math.Min(_least, depth);
        _most = Math.Max(_most, depth);
    }
}
