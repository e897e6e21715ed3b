namespace Msmfe.Core.Formulas;

/// <summary>A function that formulas can call.</summary>
/// <param name="Arguments">How many it takes; the least, if it <see cref="TakesMore"/>.</param>
internal sealed record FormulaFunction(string Name, int Arguments, Func<Term[], Term> Build)
{
    public static IReadOnlyList<FormulaFunction> All { get; } =
    [
        Plain("if", Operation.If),
        Plain("abs", Operation.Abs),
        Plain("sign", Operation.Sign),
        Plain("floor", Operation.Floor),
        Plain("ceil", Operation.Ceil),
        Plain("round", Operation.Round),
        Plain("sqrt", Operation.Sqrt),
        Plain("cbrt", Operation.Cbrt),
        Plain("pow", Operation.Power),
        Plain("exp", Operation.Exp),
        Plain("log", Operation.Log),
        Plain("ln", Operation.Log),
        Plain("log10", Operation.Log10),
        Plain("log2", Operation.Log2),
        Plain("sin", Operation.Sin),
        Plain("cos", Operation.Cos),
        Plain("tan", Operation.Tan),
        Plain("asin", Operation.Asin),
        Plain("acos", Operation.Acos),
        Plain("atan", Operation.Atan),
        Plain("atan2", Operation.Atan2),
        Plain("sinh", Operation.Sinh),
        Plain("cosh", Operation.Cosh),
        Plain("tanh", Operation.Tanh),
        Plain("asinh", Operation.Asinh),
        Plain("acosh", Operation.Acosh),
        Plain("atanh", Operation.Atanh),
        new("min", 2, a => a.Aggregate((least, next) => Term.Of(Operation.Min, least, next))) { TakesMore = true },
        new("max", 2, a => a.Aggregate((most, next) => Term.Of(Operation.Max, most, next))) { TakesMore = true },
        new("hypot", 2, a => Term.Of(Operation.Sqrt, a.Select(s => s * s).Aggregate((s, t) => s + t))) { TakesMore = true },
        new("mod", 2, a => a[0] - Term.Of(Operation.Multiply, a[1], Term.Of(Operation.Floor, Term.Of(Operation.Divide, a)))),
        new("clamp", 3, a => Term.Of(Operation.Min, Term.Of(Operation.Max, a[0], a[1]), a[2])),
    ];

    public bool TakesMore { get; private init; }

    public string Usage => Name switch
    {
        "if" => "if(condition, a, b)",
        "clamp" => "clamp(a, low, high)",
        _ => $"{Name}({(Arguments == 1 ? "a" : TakesMore ? "a, b, …" : "a, b")})",
    };

    public static FormulaFunction? Find(string name) =>
        All.FirstOrDefault(function => function.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static FormulaFunction Plain(string name, Operation operation) =>
        new(name, operation.Operands(), arguments => Term.Of(operation, arguments));
}
