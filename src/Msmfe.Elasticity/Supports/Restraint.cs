using Msmfe.Core.Connectivity;
using Msmfe.Core.Mesh;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;

namespace Msmfe.Elasticity.Supports;

/// <summary>
/// What the supports of one piece forbid, as the discrete method sees them. Holding u_i at a first point stops the
/// translation along i. Holding it at a second point, e from the first, asks that ω · (e × e_i) = 0.
/// </summary>
internal struct Restraint
{
    // Two directions closer than this angle differ by the rounding of coordinates.
    private const double SmallestAngle = 1e-6;

    // For each component that is held, the first point at which it is.
    private Triple _anchors;

    // Orthonormal directions about which the piece cannot turn, and how many of them there are.
    private Triple _stoppedAxes;
    private int _stopped;

    /// <summary>Bit i is set if u_i is prescribed anywhere.</summary>
    public int Held { get; private set; }

    /// <summary>Whether the piece joins its own periodic image.</summary>
    public bool Wraps { get; private set; }

    public readonly bool HasSupport => Held != 0;

    public readonly bool CanTranslate => !(Holds(0) && Holds(1) && Holds(2));

    public readonly bool IsFixed => !CanTranslate && !CanTurn;

    public readonly bool CanTurn => _stopped < 3;

    /// <summary>How many independent motions are left.</summary>
    public readonly int Freedoms => 6 - int.PopCount(Held) - _stopped;

    /// <summary>Collective. The restraint of each fragment's whole piece.</summary>
    public static Restraint[] Of(Body body, Pieces pieces)
    {
        Fragments fragments = pieces.Fragments;
        MethodTraits method = body.Problem.Traits;
        var restraints = new Restraint[fragments.Count];
        foreach (BoundaryFace face in body.Boundary.Owned)
        {
            int fragment = pieces.FragmentOf(face.Cell);
            if (!restraints[fragment].IsFixed && face.Held != 0)
            {
                restraints[fragment].AddSupport(body.Grid, method, face, pieces.Shift(fragment));
            }
        }

        fragments.Spread(fragments.Periods, (fragment, theirs, wrap) =>
        {
            restraints[fragment].AddPeriod(pieces.Distance(theirs - wrap - fragments.Periods[fragment]));
            return false;
        });
        Share(restraints, fragments);
        return restraints;
    }

    /// <summary>Collective. Adds to each fragment's restraint those of the rest of its piece.</summary>
    public static void Share(Restraint[] restraints, Fragments fragments) =>
        fragments.Spread(restraints, (fragment, theirs, _) => restraints[fragment].Add(theirs));

    /// <summary>Adds a ball joint to the ground.</summary>
    public void Pin(Vec3 point)
    {
        for (int i = 0; i < 3; i++)
        {
            HoldAt(i, point);
        }
    }

    /// <summary>A basis of the motions that are left, about <paramref name="centre"/>: translations first.</summary>
    public readonly List<SpatialVector> FreeMotions(Vec3 centre)
    {
        var motions = new List<SpatialVector>();
        for (int i = 0; i < 3; i++)
        {
            if (!Holds(i))
            {
                motions.Add(new SpatialVector(Vec3.Along(i, 1), default));
            }
        }

        foreach (Vec3 axis in FreeAxes())
        {
            Vec3 linear = default;
            for (int i = 0; i < 3; i++)
            {
                if (Holds(i))
                {
                    linear = linear.With(i, axis.Cross(centre - _anchors[i])[i]);
                }
            }

            motions.Add(new SpatialVector(linear, axis));
        }

        return motions;
    }

    /// <summary>Orthonormal directions about which the piece can turn; the grid's own wherever they will do.</summary>
    public readonly List<Vec3> FreeAxes()
    {
        Restraint rest = this;
        var axes = new List<Vec3>();

        // While any direction is free, some axis of the grid has more than half of its length in the free ones.
        foreach (double least in (ReadOnlySpan<double>)[1 - SmallestAngle, 0.5])
        {
            for (int i = 0; i < 3; i++)
            {
                if (rest.FreePart(Vec3.Along(i, 1)).Length > least)
                {
                    rest.StopTurning(Vec3.Along(i, 1));
                    axes.Add(rest._stoppedAxes[rest._stopped - 1]);
                }
            }
        }

        return axes;
    }

    public readonly bool Holds(int component) => ((Held >> component) & 1) == 1;

    private void AddSupport(Grid grid, MethodTraits method, BoundaryFace face, Vec3 shift)
    {
        (Index3 cell, Side side, _, _) = face;
        int d = side.Axis();
        Vec3 centre = grid.Centre(cell).With(d, grid[d].Nodes[cell[d] + (side.IsUpper() ? 1 : 0)]) + shift;
        int s = (d + 1) % 3;
        int t = (d + 2) % 3;

        // With springs, holding the normal ties both of the face's tilts, and holding both tangents ties its twist.
        if (method.HasSprings && face.Holds(d))
        {
            StopTurning(Vec3.Along(s, 1));
            StopTurning(Vec3.Along(t, 1));
        }

        if (method.HasSprings && face.Holds(s) && face.Holds(t))
        {
            StopTurning(Vec3.Along(d, 1));
        }

        for (int i = 0; i < 3; i++)
        {
            if (!face.Holds(i))
            {
                continue;
            }

            HoldAt(i, centre);

            // The vertex rule sees a support at its face's centre alone. The exact coupling and nodes see all the face.
            if (method.CouplesExactly || method.HasNodes)
            {
                StopTurning(Vec3.Along(s, 1).Cross(Vec3.Along(i, 1)));
                StopTurning(Vec3.Along(t, 1).Cross(Vec3.Along(i, 1)));
            }
        }
    }

    // A piece that moves as its own image does, a distance L away, has ω × L = 0.
    private void AddPeriod(Vec3 distance)
    {
        Wraps |= distance != default;
        for (int i = 0; i < 3; i++)
        {
            StopTurning(distance.Cross(Vec3.Along(i, 1)));
        }
    }

    private bool Add(Restraint other)
    {
        int held = Held;
        int stopped = _stopped;
        bool wraps = Wraps;
        Wraps |= other.Wraps;
        for (int i = 0; i < 3; i++)
        {
            StopTurning(other._stoppedAxes[i]);
            if (other.Holds(i))
            {
                HoldAt(i, other._anchors[i]);
            }
        }

        return held != Held || stopped != _stopped || wraps != Wraps;
    }

    private void HoldAt(int component, Vec3 point)
    {
        if (!Holds(component))
        {
            _anchors[component] = point;
        }

        Held |= 1 << component;
        StopTurning((point - _anchors[component]).Cross(Vec3.Along(component, 1)));
    }

    private void StopTurning(Vec3 axis)
    {
        Vec3 free = FreePart(FreePart(axis));
        if (_stopped < 3 && free.Length > SmallestAngle * axis.Length)
        {
            _stoppedAxes[_stopped++] = 1 / free.Length * free;
        }
    }

    private readonly Vec3 FreePart(Vec3 axis)
    {
        for (int n = 0; n < _stopped; n++)
        {
            axis -= axis.Dot(_stoppedAxes[n]) * _stoppedAxes[n];
        }

        return axis;
    }

    [InlineArray(3)]
    private struct Triple
    {
        private Vec3 _first;
    }
}
