namespace Msmfe.Core.Formulas;

/// <summary>What one node of a formula computes. The order groups the operations by their number of operands.</summary>
internal enum Operation
{
    Constant,
    Position,
    CellCentre,
    Field,

    Negate,
    Not,
    Abs,
    Sign,
    Floor,
    Ceil,
    Round,
    Sqrt,
    Cbrt,
    Exp,
    Log,
    Log10,
    Log2,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,

    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Atan2,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,

    If,

    /// <summary>The time t, a leaf. It comes last, since checkpoints hold these numbers.</summary>
    Time,
}

/// <summary>The meaning of each operation. A NaN is passed on, unless the result is the same whatever it stood for.</summary>
internal static class Operations
{
    public static int Operands(this Operation operation) =>
        operation is < Operation.Negate or Operation.Time ? 0 : operation < Operation.Add ? 1 : operation < Operation.If ? 2 : 3;

    /// <summary>Whether the result changes only by jumps.</summary>
    public static bool IsStep(this Operation operation) =>
        operation is Operation.Not or (>= Operation.Sign and <= Operation.Round) or (>= Operation.Less and <= Operation.Or);

    public static double Apply(this Operation operation, double a, double b, double c) => operation switch
    {
        Operation.Negate => -a,
        Operation.Not => Truth(a == 0, a, a),
        Operation.Abs => Math.Abs(a),
        Operation.Sign => double.IsNaN(a) ? a : Math.Sign(a),
        Operation.Floor => Math.Floor(a),
        Operation.Ceil => Math.Ceiling(a),
        Operation.Round => Math.Round(a, MidpointRounding.AwayFromZero),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Cbrt => Math.Cbrt(a),
        Operation.Exp => Math.Exp(a),
        Operation.Log => Math.Log(a),
        Operation.Log10 => Math.Log10(a),
        Operation.Log2 => Math.Log2(a),
        Operation.Sin => Math.Sin(a),
        Operation.Cos => Math.Cos(a),
        Operation.Tan => Math.Tan(a),
        Operation.Asin => Math.Asin(a),
        Operation.Acos => Math.Acos(a),
        Operation.Atan => Math.Atan(a),
        Operation.Sinh => Math.Sinh(a),
        Operation.Cosh => Math.Cosh(a),
        Operation.Tanh => Math.Tanh(a),
        Operation.Asinh => Math.Asinh(a),
        Operation.Acosh => Math.Acosh(a),
        Operation.Atanh => Math.Atanh(a),
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Power => Math.Pow(a, b),
        Operation.Atan2 => Math.Atan2(a, b),
        Operation.Min => Math.Min(a, b),
        Operation.Max => Math.Max(a, b),
        Operation.Less => Truth(a < b, a, b),
        Operation.LessOrEqual => Truth(a <= b, a, b),
        Operation.Equal => Truth(a == b, a, b),
        Operation.And => a == 0 || b == 0 ? 0 : Truth(true, a, b),
        Operation.Or => Math.Abs(a) > 0 || Math.Abs(b) > 0 ? 1 : Truth(false, a, b),
        Operation.If => double.IsNaN(a) ? a : a != 0 ? b : c,
        _ => throw new ArgumentOutOfRangeException(nameof(operation), operation, "It takes no operands."),
    };

    private static double Truth(bool holds, double a, double b) =>
        double.IsNaN(a) || double.IsNaN(b) ? double.NaN : holds ? 1 : 0;
}
