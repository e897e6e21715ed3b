using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Model;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>Sorts the faces of a body by what their boundary conditions do, for a picture of its supports and loads.</summary>
internal static class FaceRoles
{
    // A grey, and colours of Okabe and Ito. Their hues differ, so shade cannot confuse them.
    private static readonly int[] Colours = [0xC9CCD1, 0x0072B2, 0x009E73, 0xF0E442, 0xD55E00, 0xCC79A7, 0x333333];

    private static readonly string[] Names =
        ["free", "fixed", "fixed in some directions", "moved", "loaded", "supported and loaded", "on springs"];

    private enum Role
    {
        Free,
        Fixed,
        Sliding,
        Moved,
        Loaded,
        SupportedAndLoaded,
        Sprung,
    }

    private enum Drainage
    {
        Sealed,
        Pressure,
        Flux,
    }

    /// <summary>Collective. A cell that is cut through shows the role of a face that it has within the box.</summary>
    public static Tab TabOf(Body body) =>
        TabOf("supports and loads", body, body.Boundary, Names, face => (int)RoleOf(face, body.Problem.Boundaries));

    /// <summary>Collective. Likewise for the fluid's conditions.</summary>
    public static Tab TabOfFluid(Body body, IReadOnlyList<FlowRule> rules)
    {
        // As a traction along x, each rule takes its faces from the earlier ones.
        var faces = new BoundaryFaces(
            [.. rules.Select(rule => rule.Faces with { Components = [Condition.Traction(0), null, null] })], body.Cells,
            body.Fields, rule => FaceSelection.Candidates(rule, body.Cells, null));
        Drainage RoleOfFace(BoundaryFace face) => rules[face.Rules[0]] switch
        {
            { Kind: FlowCondition.Pressure } => Drainage.Pressure,
            { Value.ConstantValue: 0 } => Drainage.Sealed,
            _ => Drainage.Flux,
        };
        return TabOf("drainage", body, faces, ["sealed", "pore pressure", "flux"], face => (int)RoleOfFace(face));
    }

    // The first role is that of a face without a condition.
    private static Tab TabOf(string title, Body body, BoundaryFaces faces, string[] roleNames, Func<BoundaryFace, int> roleOf)
    {
        byte[] roles = new byte[7L * body.Cells.Count];
        long[] counts = new long[roleNames.Length];
        foreach (BoundaryFace face in faces.Owned)
        {
            int role = roleOf(face);
            long first = 7L * body.Cells.EntryOf(face.Cell);
            roles[first + (int)face.Side] = (byte)role;
            counts[role]++;
            if (role != 0 && body.Grid.Box.Contains(face.Cell.Step(face.Side.Axis(), face.Side.Sign())))
            {
                roles[first + Picture.Cut] = (byte)role;
            }
        }

        body.World.AllReduce(counts, Reduction.Sum);
        string?[] names = [roleNames[0], .. new string?[roleNames.Length - 1]];
        for (int role = 1; role < names.Length; role++)
        {
            names[role] = counts[role] > 0 ? $"{roleNames[role]}: {Numbers.Count(counts[role], "face")}" : null;
        }

        return new Tab(title, (entry, face) => roles[7L * entry + face], _ => new NamedColours(Colours, names));
    }

    private static Role RoleOf(BoundaryFace face, IReadOnlyList<BoundaryRule> rules)
    {
        int held = 0;
        bool moved = false;
        bool loaded = false;
        bool sprung = false;
        for (int axis = 0; axis < 3; axis++)
        {
            if (face.Rules[axis] != BoundaryFace.NoRule && rules[face.Rules[axis]].Components[axis] is { } condition)
            {
                bool acts = condition.Value.ConstantValue != 0;
                moved |= acts && condition.IsDisplacement;
                loaded |= acts && condition.Kind is ConditionKind.Traction or ConditionKind.Force;
                sprung |= acts && condition.Kind == ConditionKind.Spring;
                held += condition.IsDisplacement ? 1 : 0;
            }
        }

        return loaded ? (held > 0 || sprung ? Role.SupportedAndLoaded : Role.Loaded)
            : moved ? Role.Moved
            : sprung ? Role.Sprung
            : held == 3 ? Role.Fixed
            : held > 0 ? Role.Sliding
            : Role.Free;
    }
}
