using System.Numerics;
using Msmfe.Core.Memory;
using Msmfe.Core.Mesh;
using Msmfe.Core.Solvers;

namespace Msmfe.Core.Multigrid;

/// <summary>Joins a rank's nodes into aggregates of about eight, by three rounds of pairing. It does not communicate.</summary>
internal sealed unsafe class Aggregation
{
    private const int Rounds = 3;

    /// <summary>Aggregates that follow the weights alone.</summary>
    public Aggregation(Network network, float leniency, Arena arena, Tuning? tuning = null)
        : this(network, new Pairing(leniency, PerBox: default, tuning ?? Tuning.Default), arena)
    {
    }

    /// <summary>Aggregates that keep to the boxes of a lattice where the weights allow.</summary>
    public Aggregation(Network network, Vec3 box, Arena arena, Tuning tuning)
        : this(network, new Pairing(Leniency: 1, Reciprocal(box), tuning), arena)
    {
    }

    /// <summary>Every box of 2×2×2 cells, for weights too nearly uniform for any pair to be bad.</summary>
    public Aggregation(CellNumbering numbering, Network cells, Arena arena)
    {
        CellBox owned = numbering.Block.Owned;
        var boxes = new CellBox(Index3.Of(d => owned.Start[d] / 2), Index3.Of(d => (owned.End[d] + 1) / 2));
        Count = (int)boxes.Count;
        Aggregates = arena.TakeUnset<int>(cells.Count);
        new Span<int>(Aggregates, cells.Count).Fill(-1);
        Centres = arena.Take<Vec3>(Count);
        byte* members = arena.Take<byte>(Count);
        foreach ((Index3 cell, _, int entry) in numbering.SolidIn(owned))
        {
            int box = boxes.Offset(new Index3(cell.X >> 1, cell.Y >> 1, cell.Z >> 1));
            Aggregates[entry] = box;
            Centres[box] += cells.Positions[entry];
            members[box]++;
        }

        for (int box = 0; box < Count; box++)
        {
            Centres[box] = 1.0 / members[box] * Centres[box];
        }
    }

    private Aggregation(Network network, Pairing pairing, Arena arena)
    {
        using var scratch = new Arena();
        Leniency = pairing.Leniency;
        Aggregates = arena.TakeUnset<int>(network.Count);
        Graph graph = Graph.Of(network, scratch);
        float* diagonals = scratch.TakeUnset<float>(network.Count);
        for (int node = 0; node < network.Count; node++)
        {
            Aggregates[node] = node;
            diagonals[node] = graph.Nodes[node].W;
        }

        int* pairs = scratch.TakeUnset<int>(network.Count);
        Membership* members = scratch.TakeUnset<Membership>(network.Count);
        for (int round = 0; round < Rounds; round++)
        {
            Count = pairing.Pair(graph, axis: round, pairs, members);
            for (int node = 0; node < network.Count; node++)
            {
                Aggregates[node] = Aggregates[node] < 0 ? -1 : pairs[Aggregates[node]];
            }

            if (round < Rounds - 1)
            {
                graph = Graph.Contract(graph, pairs, Count, scratch);
            }
        }

        Centres = arena.Take<Vec3>(Count);
        FindCentres(network, diagonals, scratch);
    }

    public int Count { get; }

    /// <summary>The factor on the badness of the pairs that were accepted.</summary>
    public float Leniency { get; } = 1;

    /// <summary>By node; -1 for ghosts, and for nodes with no neighbour, which the smoother settles alone.</summary>
    public int* Aggregates { get; }

    /// <summary>By aggregate: the mean position of its nodes, weighted by their diagonal entries.</summary>
    public Vec3* Centres { get; }

    private static Vector4 Reciprocal(Vec3 box) => new((float)(1 / box.X), (float)(1 / box.Y), (float)(1 / box.Z), 0);

    // As running means: c ← c + (d / Σd)(position − c).
    private void FindCentres(Network network, float* diagonals, Arena scratch)
    {
        double* totals = scratch.Take<double>(Count);
        for (int node = 0; node < network.Count; node++)
        {
            int aggregate = Aggregates[node];
            if (aggregate >= 0)
            {
                totals[aggregate] += diagonals[node];
                Centres[aggregate] += diagonals[node] / totals[aggregate] * (network.Positions[node] - Centres[aggregate]);
            }
        }
    }
}
