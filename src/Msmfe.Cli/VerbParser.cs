using System.Collections;
using System.Globalization;
using System.Reflection;
using CommandLine;
using CommandLine.Text;
using Msmfe.Core.Faults;
using Msmfe.IO.ResultFiles;

namespace Msmfe.Cli;

/// <summary>Turns the command line into the verb that it asks for.</summary>
internal static class VerbParser
{
    private const int HelpWidth = 110;

    public static IVerb Parse(string[] args) => Parse(args, FindVerbs());

    public static IVerb Parse(string[] args, Type[] verbs)
    {
        switch (args)
        {
            case []:
                throw Refusal($"name a verb: {Names(verbs)}", "--help");
            case ["--version" or "version"]:
                return new Printout($"msmfe {RunRecord.Version}");
            case ["--help" or "-h" or "help"]:
                return new Printout(Overview(verbs));
            case ["--help" or "-h" or "help", string topic]:
                return Parse([topic, "--help"], verbs);
            case [string first, ..] when first.EndsWith(".toml", StringComparison.OrdinalIgnoreCase):
                throw Refusal($"a verb goes before the problem, as in `msmfe solve {first}`", "--help");
        }

        if (Array.Exists(args, arg => arg is "-n" or "-np"))
        {
            throw Refusal("the number of ranks goes to the launcher, as in `mpiexec -n 4 msmfe solve PROBLEM.toml`, "
                + "or in a checkout `scripts/msmfe -n 4 solve PROBLEM.toml`", "--help");
        }

        Type verb = Array.Find(verbs, type => Attribute(type).Name.Equals(args[0], StringComparison.OrdinalIgnoreCase))
            ?? throw Refusal($"'{args[0]}' is not a verb. The verbs are {Names(verbs)}", "--help");
        using var parser = new Parser(settings =>
        {
            settings.HelpWriter = null;
            settings.AutoVersion = false;
            settings.CaseSensitive = false;
            settings.CaseInsensitiveEnumValues = true;
            settings.ParsingCulture = CultureInfo.InvariantCulture;
        });
        if (Array.Exists(args, arg => arg is "--help" or "-h"))
        {
            return new Printout(Help(verb, parser.ParseArguments([args[0], "--help"], verb)));
        }

        ParserResult<object> result = parser.ParseArguments(WithListsLast(args, verb), verb);
        return result.Value as IVerb ?? throw Refusal(Explain(result.Errors.First(), verb), $"{Attribute(verb).Name} --help");
    }

    private static Type[] FindVerbs() => Array.FindAll(
        typeof(VerbParser).Assembly.GetTypes(),
        type => type.IsAssignableTo(typeof(IVerb)) && type.IsDefined(typeof(VerbAttribute), false));

    /// <summary>
    /// The parser gives a list option every word that follows it, and skips words that nothing takes. So each use of
    /// a list option gets its one value here and goes to the end, and a missing value or a spare word is refused.
    /// </summary>
    private static List<string> WithListsLast(string[] args, Type verb)
    {
        string help = $"{Attribute(verb).Name} --help";
        List<string> words = [args[0]];
        Dictionary<string, List<string>> lists = [];
        int places = Positionals(verb).Length;
        for (int n = 1; n < args.Length; n++)
        {
            if (!args[n].StartsWith('-'))
            {
                words.Add(places-- > 0 ? args[n] : throw Refusal($"'{args[n]}' is one argument too many", help));
                continue;
            }

            string[] parts = args[n].Split('=', 2);
            (string name, Type type) = FindOption(verb, parts[0])
                ?? throw Refusal($"{args[0]} has no option {parts[0]}. It has {OptionNames(verb)}", help);
            if (type == typeof(bool))
            {
                words.Add(parts.Length == 1 ? name : throw Refusal($"{name} takes no value", help));
                continue;
            }

            string value = parts.Length == 2 ? parts[1]
                : n + 1 < args.Length && !args[n + 1].StartsWith("--", StringComparison.Ordinal) ? args[++n] : "";
            if (value.Length == 0)
            {
                throw Refusal($"{name} needs a value", help);
            }

            // The parser would take a decimal comma for a separator of thousands.
            if ((type == typeof(double) || type == typeof(double?)) && value.Contains(','))
            {
                throw Refusal($"{name} takes {Describe(typeof(double))}", help);
            }

            if (type != typeof(string) && type.IsAssignableTo(typeof(IEnumerable)))
            {
                lists.TryAdd(name, [name]);
                lists[name].Add(value);
            }
            else
            {
                words.Add($"{name}={value}");
            }
        }

        foreach (List<string> list in lists.Values)
        {
            words.AddRange(list);
        }

        return words;
    }

    private static (string Name, Type Type)? FindOption(Type verb, string word)
    {
        foreach (PropertyInfo property in verb.GetProperties())
        {
            if (property.GetCustomAttribute<OptionAttribute>() is { } option
                && (word.Equals($"--{option.LongName}", StringComparison.OrdinalIgnoreCase)
                    || (option.ShortName.Length > 0 && word == $"-{option.ShortName}")))
            {
                return ($"--{option.LongName}", property.PropertyType);
            }
        }

        return null;
    }

    private static string Explain(Error error, Type verb) => error switch
    {
        MissingRequiredOptionError { NameInfo.LongName: "" } => $"an argument is missing. The form is: {Usage(verb)}",
        MissingRequiredOptionError missing => $"--{missing.NameInfo.LongName} is required",
        RepeatedOptionError repeated => $"--{repeated.NameInfo.LongName} is given more than once",
        BadFormatConversionError bad when FindOption(verb, $"--{bad.NameInfo.LongName}") is var (name, type) =>
            $"{name} takes {Describe(Nullable.GetUnderlyingType(type) ?? type)}",
        _ => SentenceBuilder.Create().FormatError(error).TrimEnd('.'),
    };

    private static string Describe(Type type) =>
        type.IsEnum ? string.Join(" or ", Enum.GetNames(type)).ToLowerInvariant()
        : type == typeof(double) ? "a number, such as 2.5"
        : type == typeof(IEnumerable<int>) ? "whole numbers, such as 1,2,4"
        : "a whole number";

    private static string Overview(Type[] verbs) => string.Join(Environment.NewLine, [
        $"msmfe {RunRecord.Version}: elasticity and poroelasticity on cuboid grids, by mixed finite elements",
        "",
        "Usage: [mpiexec -n RANKS] msmfe VERB [ARGUMENTS]",
        "",
        .. Listed(verbs).Select(verb => $"  {verb.Name,-12}{verb.HelpText}"),
        "",
        "`msmfe VERB --help` lists a verb's options."]);

    private static string Help(Type verb, ParserResult<object> result)
    {
        var help = new HelpText($"Usage: {Usage(verb)}", Attribute(verb).HelpText)
        {
            AddDashesToOption = true,
            AutoHelp = false,
            AutoVersion = false,
            MaximumDisplayWidth = HelpWidth,
        };

        // The usage line already shows where the argument goes.
        const string Position = " (pos. 0)";
        return help.AddOptions(result).ToString().Replace(Position, new string(' ', Position.Length)).TrimEnd();
    }

    private static string Usage(Type verb) => string.Join(' ', [
        "msmfe",
        Attribute(verb).Name,
        .. Positionals(verb).Select(value => value.Required ? value.MetaName : $"[{value.MetaName}]"),
        "[OPTIONS]"]);

    private static ValueAttribute[] Positionals(Type verb) =>
        [.. verb.GetProperties().Select(property => property.GetCustomAttribute<ValueAttribute>()).OfType<ValueAttribute>()];

    private static string OptionNames(Type verb) => string.Join(", ", verb.GetProperties()
        .Select(property => property.GetCustomAttribute<OptionAttribute>())
        .Where(option => option is { Hidden: false })
        .Select(option => $"--{option!.LongName}")
        .Order(StringComparer.Ordinal)
        .DefaultIfEmpty("none"));

    private static IEnumerable<VerbAttribute> Listed(Type[] verbs) =>
        verbs.Select(Attribute).Where(verb => !verb.Hidden).OrderBy(verb => verb.Name, StringComparer.Ordinal);

    private static string Names(Type[] verbs) => string.Join(", ", Listed(verbs).Select(verb => verb.Name));

    private static VerbAttribute Attribute(Type verb) => verb.GetCustomAttribute<VerbAttribute>(false)!;

    private static MsmfeException Refusal(string cause, string help) =>
        MsmfeException.BadInput("", $"{cause}. See `msmfe {help}`.").Everywhere();

    private sealed class Printout(string text) : IVerb
    {
        public int Run(Session session)
        {
            session.Out.WriteLine(text);
            return 0;
        }
    }
}
