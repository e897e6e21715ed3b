using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Elasticity.Problems;
using Msmfe.IO.Text;

namespace Msmfe.IO.ProblemFiles;

/// <summary>The keys that one kind of table may hold. msmfe.schema.json lists the same ones.</summary>
/// <param name="Place">How messages name the table.</param>
internal sealed record Keys(string Place, params string[] Names)
{
    public static Keys Top { get; } = new(
        "the top of the file, before the first table",
        "method", "rotation_coupling", "grid", "constants", "fields", "material", "boundary", "load", "solver", "probe", "exact",
        "case", "failure", "contacts");

    public static Keys Grid { get; } = new(
        "[grid]", "cells", "size", "spacing", "origin", "grading", "x", "y", "z", "periodic", "crop", "pad");

    public static Keys Field { get; } = new(
        "an entry of [fields]",
        "file", "format", "type", "offset", "byte_order", "axes", "dataset", "keyword", "z_direction", "calibrate", "pages",
        "component", "step", "outside", "column", "row");

    public static Keys Material { get; } = new(
        "[[material]]",
        "name", "where", "void", "young", "poisson", "lambda", "mu", "bulk", "shear", "stiffness",
        "density", "expansion", "biot", "orientation", "conductivity", "mobility", "storage");

    public static Keys Boundary { get; } = new(
        "[[boundary]]",
        "name", "side", "where", "depth", "outside", "displacement", "traction", "pressure", "force", "spring", "roller",
        "displacement_x", "displacement_y", "displacement_z", "traction_x", "traction_y", "traction_z");

    public static Keys Load { get; } = new(
        "[load]", "body_force", "gravity", "temperature", "pore_pressure", "initial_stress", "mean_strain", "mean_stress");

    public static Keys Solver { get; } = new(
        "[solver]", "tolerance", "max_iterations", "drop_loose_pieces", "keep_largest_piece");

    public static Keys Probe { get; } = new("[[probe]]", "name", "point");

    public static Keys Exact { get; } = new("[exact]", "displacement");

    public static Keys Case { get; } = new("[[case]]", "name", "set");

    public static Keys Failure { get; } = new("[failure]", "critical_strain", "critical_volume", "where");

    /// <summary>Whether this top-level key holds a list of tables.</summary>
    public static bool IsList(string key) => key is "material" or "boundary" or "probe" or "case";

    /// <summary>Whether the keys under this top-level key are the user's own names, in which E and e differ.</summary>
    public static bool HoldsNames(string key) => key is "constants" or "fields";

    /// <summary>What to write in place of an unknown key.</summary>
    public string Remedy(string key)
    {
        if (RemedyForTotal(key) is { } conversion)
        {
            return conversion;
        }

        string[] homes = [.. new[] { Top, Grid, Field, Material, Boundary, Load, Solver, Probe, Exact, Case, Failure }
            .Where(keys => keys.Names.Contains(key)).Select(keys => keys.Place)];
        string? meant = Synonym(key) is { } synonym && Names.Contains(synonym) ? synonym
            : homes.Length > 0 ? null
            : Spelling.Nearest(key, Names)
                ?? Array.Find(Names, name => name.Length > 3 && key.Contains(name, StringComparison.Ordinal));
        return meant is not null ? $"Did you mean \"{meant}\"?"
            : homes.Length > 0 ? $"It belongs {(homes[0] == Top.Place ? "at" : "in")} {Spelling.List(homes)}."
            : $"The keys here are {Spelling.List(Names, "and")}.";
    }

    /// <summary>Totals and amounts per area or volume have different keys, so the nearest name could mislead.</summary>
    private string? RemedyForTotal(string key)
    {
        string[] words = key.Split('_', '-', ' ');
        bool isForce = key is "f" or "fx" or "fy" or "fz" || (words[0] != "body" && words.Any(
            word => word is "force" or "forces" or "forcex" or "forcey" or "forcez" or "load" or "weight"));
        bool isMoment = words.Any(word => word is "moment" or "torque");
        const string Total = "force = [fx, fy, fz] for a total force, or traction for a force per area";
        return this == Boundary && isMoment ? "Apply a moment as a traction, the force per area, that varies across the side."
            : this == Boundary && isForce ? $"Write {Total}."
            : (this == Load || this == Top) && isForce && key != "load"
                ? $"For a load on a side, add a [[boundary]] with {Total}. In [load], body_force is the force per volume."
            : this == Material && key is ("mass" or "weight") ? "Write density, which is the mass per volume."
            : null;
    }

    private static string? Synonym(string key) => key switch
    {
        "e" or "modulus" => "young",
        "nu" or "ν" => "poisson",
        "g" => "shear",
        "k" => "bulk",
        "rho" => "density",
        "alpha" => "expansion",
        "stress" => "traction",
        "fixed" or "clamped" => "displacement",
        "face" => "side",
        "mesh" or "domain" => "grid",
        "path" => "file",
        "dtype" => "type",
        "calibration" or "rescale" => "calibrate",
        "tol" or "rtol" => "tolerance",
        "max_iter" or "maxit" or "iterations" => "max_iterations",
        "pressure" => "pore_pressure",
        "position" or "location" => "point",
        _ => null,
    };
}
