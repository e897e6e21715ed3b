using CommandLine;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli.Verbs;

[Verb("init", HelpText = "Write a commented starter problem, and the schema that gives editors completion.")]
internal sealed class InitVerb : IVerb
{
    private const string Starter = "problem.toml";
    private const string Schema = "msmfe.schema.json";

    [Value(0, MetaName = "PROBLEM.toml", HelpText = $"The file to write, or its folder. The default is {Starter}.")]
    public string Target { get; set; } = Starter;

    public bool WritesFiles => true;

    public int Run(Session session)
    {
        session.Out.WriteLine(session.World.Together(() => session.IsRoot ? Write() : ""));
        return 0;
    }

    private string Write()
    {
        bool isFolder = Target.Length == 0 || Directory.Exists(Target) || Path.EndsInDirectorySeparator(Target);
        string path = isFolder ? Path.Combine(Target, Starter)
            : Target.EndsWith(".toml", StringComparison.OrdinalIgnoreCase) ? Target
            : Target + ".toml";
        if (Path.Exists(path))
        {
            throw MsmfeException.BadInput(
                path, "this file exists, and init overwrites nothing. Give another name: msmfe init NAME.toml");
        }

        try
        {
            string schema = Path.Combine(Path.GetDirectoryName(path) ?? "", Schema);
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            bool needsSchema = !Path.Exists(schema);
            if (needsSchema)
            {
                Extract(Schema, schema);
            }

            Extract(Starter, path);
            return $"Wrote {path}{(needsSchema ? $", and {schema} for your editor" : "")}.{Environment.NewLine}"
                + $"Next: msmfe solve {(path.Contains(' ') ? $"\"{path}\"" : path)}";
        }
        catch (Exception fault) when (Disk.IsRefusal(fault))
        {
            throw new MsmfeException(
                FailureKind.Environment, $"cannot write {path}: {Disk.CauseOf(fault)}. Fix that, or choose another folder.");
        }
    }

    private static void Extract(string resource, string path)
    {
        using Stream content = typeof(InitVerb).Assembly.GetManifestResourceStream(resource)!;
        LoneFile.Create(path, content.CopyTo);
    }
}
