using Msmfe.Core.Parallel;
using Msmfe.IO.Text;

namespace Msmfe.IO.ProblemFiles;

/// <summary>The keys that one kind of table may hold. msmfe.schema.json lists the same ones.</summary>
/// <param name="Place">How messages name the table.</param>
internal sealed record Keys(string Place, params string[] Names)
{
    public static Keys Top { get; } = new(
        "the top of the file, before the first table",
        "method", "rotation_coupling", "grid", "constants", "fields", "material", "boundary", "load", "solver", "probe", "exact",
        "case", "failure", "contacts", "flow");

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
        "displacement_x", "displacement_y", "displacement_z", "traction_x", "traction_y", "traction_z",
        "pore_pressure", "flux");

    public static Keys Load { get; } = new(
        "[load]", "body_force", "gravity", "temperature", "pore_pressure", "initial_stress", "mean_strain", "mean_stress");

    public static Keys Solver { get; } = new(
        "[solver]", "tolerance", "max_iterations", "drop_loose_pieces", "keep_largest_piece");

    public static Keys Probe { get; } = new("[[probe]]", "name", "point");

    public static Keys Exact { get; } = new("[exact]", "displacement");

    public static Keys Case { get; } = new("[[case]]", "name", "set");

    public static Keys Failure { get; } = new("[failure]", "critical_strain", "critical_volume", "where");

    public static Keys Flow { get; } = new(
        "[flow]", "steps", "end", "count", "growth", "undrained", "initial_pressure", "source", "fluid_density", "write_fields");

    /// <summary>Whether this top-level key holds a list of tables.</summary>
    public static bool IsList(string key) => key is "material" or "boundary" or "probe" or "case";

    /// <summary>Whether the keys under this top-level key are the user's own names, in which E and e differ.</summary>
    public static bool HoldsNames(string key) => key is "constants" or "fields";

    /// <summary>What to write in place of an unknown key.</summary>
    public string Remedy(string key)
    {
        if ((RemedyForTotal(key) ?? RemedyForFlow(key)) is { } conversion)
        {
            return conversion;
        }

        string[] homes = [.. new[] { Top, Grid, Field, Material, Boundary, Load, Solver, Probe, Exact, Case, Failure, Flow }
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

    /// <summary>Other programs ask for quantities from which ours follow, so renaming the key would mislead.</summary>
    private string? RemedyForFlow(string key) => key switch
    {
        "permeability" or "perm" or "viscosity" when this == Material || this == Flow =>
            "Give each [[material]] a mobility, which is the permeability over the fluid's viscosity.",
        "hydraulic_conductivity" when this == Material || this == Flow =>
            "Give each [[material]] a mobility, which is the hydraulic conductivity over the fluid's weight per volume.",
        "porosity" or "compressibility" or "biot_modulus" or "storativity" or "specific_storage" or "fluid_bulk"
            when this == Material || this == Flow =>
            "Give each [[material]] a storage, which is 1 over Biot's modulus. "
            + "For rigid grains, that is the porosity times the fluid's compressibility.",
        "dt" or "step" or "time_step" or "timestep" or "step_size" when this == Flow =>
            "For equal steps give end and count, as in end = 10 and count = \"10 / 0.1\". Or list their ends in steps.",
        "drained" or "sealed" or "impermeable" or "no_flow" or "undrained" when this == Boundary =>
            "Write pore_pressure = 0 for a drained face. A face is sealed unless an entry says otherwise, or with flux = 0.",
        "drained" or "pore_pressure" when this == Flow =>
            "To drain a side, add a [[boundary]] with pore_pressure = 0. The pressure at the start is initial_pressure.",
        "inflow" or "outflow" or "rate" or "flow" or "flow_rate" when this == Boundary =>
            "Write flux, the volume of fluid that leaves through a unit area in a unit of time. An inflow is negative.",
        "density" when this == Flow => "Did you mean \"fluid_density\"?",
        "fields" when this == Flow => "Did you mean \"write_fields\"?",
        "pressure" when this == Flow => "Did you mean \"initial_pressure\"?",
        _ => null,
    };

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
        "time" or "transient" or "fluid" or "consolidation" => "flow",
        "times" => "steps",
        "end_time" or "t_end" or "duration" or "final_time" => "end",
        "n" or "nsteps" or "n_steps" or "num_steps" => "count",
        "ratio" or "factor" => "growth",
        "p0" => "initial_pressure",
        "output" or "every" or "write" or "save" or "output_times" => "write_fields",
        "kappa" => "mobility",
        "c0" => "storage",
        _ => null,
    };
}
