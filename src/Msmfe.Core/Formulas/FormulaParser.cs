using Msmfe.Core.Faults;

namespace Msmfe.Core.Formulas;

/// <summary>
/// Recursive descent. From the loosest binding to the tightest: or, and, not, comparisons (which chain), + and -, * and /,
/// signs, and ^ (which groups from the right).
/// </summary>
internal sealed class FormulaParser
{
    public const int LongestText = 100_000;
    public const int DeepestNesting = 200;

    private const string DecimalPoint = "Write decimals with a point, as in 0.5";

    private readonly FormulaScanner _scanner;
    private readonly FormulaScope _scope;
    private int _depth;

    private FormulaParser(FormulaScanner scanner, FormulaScope scope)
    {
        _scanner = scanner;
        _scope = scope;
    }

    public static Term Parse(string text, FormulaScope scope, string origin)
    {
        if (text.Length > LongestText)
        {
            throw MsmfeException.BadInput(
                origin, $"the formula has {text.Length} characters, and the limit is {LongestText}. Give such data as a field.");
        }

        var scanner = new FormulaScanner(text, origin);
        scanner.Advance();
        if (scanner.Kind == TokenKind.End)
        {
            throw MsmfeException.BadInput(origin, "the formula is empty. Give a number, or a formula such as \"2 * x\".");
        }

        var parser = new FormulaParser(scanner, scope);
        Term term = parser.Disjunction();
        return scanner.Kind == TokenKind.End ? term : throw parser.Unexpected();
    }

    private Term Disjunction()
    {
        Term term = Conjunction();
        while (_scanner.Take("or"))
        {
            term = Term.Of(Operation.Or, term, Conjunction());
        }

        return term;
    }

    private Term Conjunction()
    {
        Term term = Negation();
        while (_scanner.Take("and"))
        {
            term = Term.Of(Operation.And, term, Negation());
        }

        return term;
    }

    private Term Negation() => _scanner.Take("not") ? Term.Of(Operation.Not, Nested(Negation)) : Comparison();

    private Term Comparison()
    {
        Term left = Sum();
        Term? chain = null;
        while (_scanner.Token is "<" or "<=" or ">" or ">=" or "==" or "!=")
        {
            string relation = _scanner.Token;
            _scanner.Advance();
            Term right = Sum();
            Term link = relation switch
            {
                "<" => Term.Of(Operation.Less, left, right),
                "<=" => Term.Of(Operation.LessOrEqual, left, right),
                ">" => Term.Of(Operation.Less, right, left),
                ">=" => Term.Of(Operation.LessOrEqual, right, left),
                "==" => Term.Of(Operation.Equal, left, right),
                _ => Term.Of(Operation.Not, Term.Of(Operation.Equal, left, right)),
            };
            chain = chain is null ? link : Term.Of(Operation.And, chain, link);
            left = right;
        }

        return chain ?? left;
    }

    private Term Sum() => FromTheLeft(Product, "+", Operation.Add, "-", Operation.Subtract);

    private Term Product() => FromTheLeft(Signed, "*", Operation.Multiply, "/", Operation.Divide);

    private Term FromTheLeft(Func<Term> operand, string symbol, Operation operation, string inverseSymbol, Operation inverse)
    {
        Term term = operand();
        while (_scanner.Token == symbol || _scanner.Token == inverseSymbol)
        {
            Operation next = _scanner.Token == symbol ? operation : inverse;
            _scanner.Advance();
            term = Term.Of(next, term, operand());
        }

        return term;
    }

    private Term Signed() => _scanner.Take("-") ? -Nested(Signed) : _scanner.Take("+") ? Nested(Signed) : Power();

    private Term Power()
    {
        Term term = Primary();
        return _scanner.Take("^") ? Term.Of(Operation.Power, term, Nested(Signed)) : term;
    }

    private Term Primary()
    {
        int start = _scanner.Start;
        string token = _scanner.Token;
        double number = _scanner.Number;
        if (_scanner.Take("("))
        {
            Term inner = Nested(Disjunction);
            Close(start);
            return inner;
        }

        TokenKind kind = _scanner.Kind;
        if (kind is not (TokenKind.Number or TokenKind.Name) || FormulaNames.IsConnective(token))
        {
            throw _scanner.Fault(start, "a value is missing", "Put a number, a name or a bracket there.");
        }

        _scanner.Advance();
        return kind == TokenKind.Number ? number
            : _scanner.Token == "(" ? Call(token, start)
            : FormulaNames.Value(token, _scope) ?? throw Unknown(token, start, called: false);
    }

    private Term Call(string name, int start)
    {
        FormulaFunction function = FormulaFunction.Find(name) ?? throw Unknown(name, start, called: true);
        int opening = _scanner.Start;
        bool decimalComma = false;
        var arguments = new List<Term>();
        do
        {
            _scanner.Advance();
            arguments.Add(Nested(Disjunction));
            decimalComma |= _scanner.AtDecimalComma;
        }
        while (_scanner.Token == ",");

        Close(opening);
        bool more = arguments.Count > function.Arguments;
        if (more && decimalComma)
        {
            throw _scanner.Fault(
                start, $"what may be a decimal comma in {function.Name}(…)", $"{DecimalPoint}, and a space after each comma.");
        }

        return arguments.Count == function.Arguments || (more && function.TakesMore)
            ? function.Build([.. arguments])
            : throw _scanner.Fault(
                start, $"{function.Name} is given {arguments.Count} argument{(arguments.Count == 1 ? "" : "s")}",
                $"Write {function.Usage}.");
    }

    private Term Nested(Func<Term> parse)
    {
        if (++_depth > DeepestNesting)
        {
            throw _scanner.Fault(
                _scanner.Start, $"more than {DeepestNesting} levels of nesting", "Use several entries with 'where', or a field.");
        }

        Term term = parse();
        _depth--;
        return term;
    }

    private void Close(int opening)
    {
        if (!_scanner.Take(")"))
        {
            throw _scanner.Kind == TokenKind.End
                ? _scanner.Fault(opening, "a '(' that is never closed", "Add ')'.")
                : Unexpected();
        }
    }

    private MsmfeException Unknown(string name, int start, bool called) =>
        _scanner.Fault(start, $"unknown {(called ? "function" : "name")} '{name}'", FormulaNames.RemedyFor(name, called, _scope));

    /// <summary>The fault of a token that follows a complete value.</summary>
    private MsmfeException Unexpected() => _scanner.Token switch
    {
        "," when _scanner.AtDecimalComma => _scanner.Fault(_scanner.Start, "a decimal comma", $"{DecimalPoint}."),
        "," => _scanner.Fault(_scanner.Start, "a comma outside a function's brackets", "A formula gives one value."),
        ")" => _scanner.Fault(_scanner.Start, "a ')' that closes nothing", "Remove it, or add its '('."),
        _ => _scanner.Fault(
            _scanner.Start, "an operator is missing", "Write products with *, as in 2*x, and numbers without units or spaces."),
    };
}
