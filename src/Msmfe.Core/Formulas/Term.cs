namespace Msmfe.Core.Formulas;

/// <summary>
/// An immutable node of a formula. Nodes are shared, so a formula is a graph without cycles. It can be as deep as it is
/// long, so it is walked by <see cref="InOrder"/> and never by recursion.
/// </summary>
internal sealed class Term
{
    private const int HighestExpandedPower = 16;

    private Term(Operation operation, double value, Term[] operands)
    {
        Operation = operation;
        Value = value;
        Operands = operands;
        Axes = operation == Operation.Position ? 1 << (int)value : 0;
        foreach (Term operand in operands)
        {
            Axes |= operand.Axes;
        }
    }

    public Operation Operation { get; }

    /// <summary>A constant's value, a coordinate's axis or a field's index.</summary>
    public double Value { get; }

    public Term[] Operands { get; }

    /// <summary>Bit d is set if the value can vary along the axis d within a cell.</summary>
    public int Axes { get; }

    public bool IsConstant => Operation == Operation.Constant;

    public static implicit operator Term(double value) => Leaf(Operation.Constant, value);

    // These operators drop zeros and ones, which keeps derivatives small. What a user writes goes through Of instead, where
    // 0 times NaN stays NaN.
    public static Term operator -(Term a) => a.Operation == Operation.Negate ? a.Operands[0] : Of(Operation.Negate, a);

    public static Term operator +(Term a, Term b) => a.Is(0) ? b : b.Is(0) ? a : Of(Operation.Add, a, b);

    public static Term operator -(Term a, Term b) => b.Is(0) ? a : a.Is(0) ? -b : Of(Operation.Subtract, a, b);

    public static Term operator *(Term a, Term b) =>
        a.Is(0) || b.Is(1) ? a : b.Is(0) || a.Is(1) ? b : Of(Operation.Multiply, a, b);

    public static Term operator /(Term a, Term b) => a.Is(0) || b.Is(1) ? a : Of(Operation.Divide, a, b);

    public static Term Leaf(Operation operation, double value) => new(operation, value, []);

    /// <summary>Applies an operation, and computes at once what is constant.</summary>
    public static Term Of(Operation operation, params Term[] operands)
    {
        Term first = operands[0], last = operands[^1], second = operands[Math.Min(1, operands.Length - 1)];
        if (first.IsConstant && second.IsConstant && last.IsConstant)
        {
            return operation.Apply(first.Value, second.Value, last.Value);
        }

        if (operation == Operation.If && first.IsConstant)
        {
            return double.IsNaN(first.Value) ? first : first.Value != 0 ? second : last;
        }

        if (operation == Operation.Power && last.IsConstant && double.IsInteger(last.Value)
            && last.Value is >= 1 and <= HighestExpandedPower)
        {
            return WholePower(first, (int)last.Value);
        }

        return new Term(operation, 0, operands);
    }

    /// <summary>One of two terms. Unlike a user's <c>if</c>, it forgets a condition that makes no difference.</summary>
    public static Term Choose(Term condition, Term then, Term otherwise) =>
        then == otherwise || (then.IsConstant && otherwise.Is(then.Value)) ? then : Of(Operation.If, condition, then, otherwise);

    /// <summary>Every node under the roots once, each after its operands.</summary>
    public static List<Term> InOrder(params Term[] roots)
    {
        var order = new List<Term>();
        var done = new HashSet<Term>();
        var pending = new List<Term>(roots);
        while (pending.Count > 0)
        {
            Term term = pending[^1];
            Term? operand = Array.Find(term.Operands, candidate => !done.Contains(candidate));
            if (operand is not null)
            {
                pending.Add(operand);
                continue;
            }

            pending.RemoveAt(pending.Count - 1);
            if (done.Add(term))
            {
                order.Add(term);
            }
        }

        return order;
    }

    public bool Is(double value) => IsConstant && Value == value;

    /// <summary>Maps the graph from the leaves up. The rule is given a node and the images of its operands.</summary>
    public Term Map(Func<Term, Term[], Term> rule)
    {
        var images = new Dictionary<Term, Term>();
        foreach (Term term in InOrder(this))
        {
            images[term] = rule(term, Array.ConvertAll(term.Operands, operand => images[operand]));
        }

        return images[this];
    }

    private static Term WholePower(Term a, int exponent)
    {
        if (exponent == 1)
        {
            return a;
        }

        Term half = WholePower(a, exponent / 2);
        return exponent % 2 == 0 ? half * half : half * half * a;
    }
}
