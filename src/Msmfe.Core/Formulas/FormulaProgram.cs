using System.Numerics;
using System.Runtime.InteropServices;
using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;

namespace Msmfe.Core.Formulas;

/// <summary>
/// Formulas compiled together into a flat list of steps, each over a whole column of points. What they share is computed
/// once. A point's value does not depend on the rest of its batch, so ranks agree on their ghost cells to the last bit.
/// Any number of threads may run one program.
/// </summary>
internal sealed class FormulaProgram
{
    private const int Column = PointBatch.Capacity;

    [ThreadStatic]
    private static double[]? _registers;

    private readonly IReadOnlyList<Formula> _formulas;
    private readonly List<Step> _steps = [];
    private readonly int[] _results;
    private readonly int[] _registerOf;
    private readonly int _registerCount;

    public FormulaProgram(IReadOnlyList<Formula> formulas)
    {
        _formulas = formulas;
        var roots = new Term[formulas.Count];
        for (int n = 0; n < roots.Length; n++)
        {
            roots[n] = formulas[n].Term;
        }

        var stepOfTerm = new Dictionary<Term, int>();
        var numberOfStep = new Dictionary<Step, int>();
        foreach (Term term in Term.InOrder(roots))
        {
            int Operand(int n) =>
                term.Operands.Length == 0 ? -1 : stepOfTerm[term.Operands[Math.Min(n, term.Operands.Length - 1)]];
            var step = new Step(term.Operation, BitConverter.DoubleToInt64Bits(term.Value), Operand(0), Operand(1), Operand(2));
            if (numberOfStep.TryAdd(step, _steps.Count))
            {
                _steps.Add(step);
            }

            stepOfTerm[term] = numberOfStep[step];
        }

        _results = new int[roots.Length];
        for (int n = 0; n < roots.Length; n++)
        {
            _results[n] = stepOfTerm[roots[n]];
        }

        _registerOf = new int[_steps.Count];
        _registerCount = AssignRegisters();
    }

    public int StepCount => _steps.Count;

    /// <summary>
    /// Writes formula f's value at point p to <c>values[f * PointBatch.Capacity + p]</c>.
    /// Throws bad input, naming the point, if one is not finite.
    /// </summary>
    public void Evaluate(PointBatch points, Span<double> values)
    {
        if (_registers is null || _registers.Length < _registerCount * Column)
        {
            _registers = new double[_registerCount * Column];
        }

        double[] registers = _registers;
        Span<double> Of(int step) => registers.AsSpan(_registerOf[step] * Column, points.Count);
        for (int n = 0; n < _steps.Count; n++)
        {
            Step step = _steps[n];
            if (step.A < 0)
            {
                Load(step, points, Of(n));
            }
            else if (step.Operation is >= Operation.Add and <= Operation.Divide)
            {
                Arithmetic(step.Operation, Of(step.A), Of(step.B), Of(n));
            }
            else
            {
                Function(step.Operation, Of(step.A), Of(step.B), Of(step.C), Of(n));
            }
        }

        for (int f = 0; f < _results.Length; f++)
        {
            RequireFinite(_formulas[f], Of(_results[f]), points);
            Of(_results[f]).CopyTo(values[(f * Column)..]);
        }
    }

    private static void Load(Step step, PointBatch points, Span<double> result)
    {
        double value = BitConverter.Int64BitsToDouble(step.ValueBits);
        if (step.Operation == Operation.Constant)
        {
            result.Fill(value);
        }
        else if (step.Operation == Operation.Field)
        {
            double[] field = points.Fields[(int)value];
            for (int p = 0; p < result.Length; p++)
            {
                result[p] = field[points.Cell[p]];
            }
        }
        else
        {
            double[][] coordinates = step.Operation == Operation.Position ? points.Position : points.CellCentre;
            coordinates[(int)value].AsSpan(0, result.Length).CopyTo(result);
        }
    }

    private static void Arithmetic(Operation operation, Span<double> a, Span<double> b, Span<double> result)
    {
        Span<Vector<double>> wideA = MemoryMarshal.Cast<double, Vector<double>>(a);
        Span<Vector<double>> wideB = MemoryMarshal.Cast<double, Vector<double>>(b);
        Span<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(result);
        for (int v = 0; v < wide.Length; v++)
        {
            wide[v] = operation == Operation.Multiply ? wideA[v] * wideB[v]
                : operation == Operation.Add ? wideA[v] + wideB[v]
                : operation == Operation.Subtract ? wideA[v] - wideB[v]
                : wideA[v] / wideB[v];
        }

        for (int p = wide.Length * Vector<double>.Count; p < result.Length; p++)
        {
            result[p] = operation.Apply(a[p], b[p], 0);
        }
    }

    private static void Function(Operation operation, Span<double> a, Span<double> b, Span<double> c, Span<double> result)
    {
        // Neighbouring points of a grid mostly share two coordinates, so the last result often serves again.
        for (int p = 0; p < result.Length; p++)
        {
            bool repeats = p > 0 && SameBits(a[p], a[p - 1]) && SameBits(b[p], b[p - 1]) && SameBits(c[p], c[p - 1]);
            result[p] = repeats ? result[p - 1] : operation.Apply(a[p], b[p], c[p]);
        }
    }

    private static bool SameBits(double a, double b) => BitConverter.DoubleToInt64Bits(a) == BitConverter.DoubleToInt64Bits(b);

    private static void RequireFinite(Formula formula, Span<double> values, PointBatch points)
    {
        for (int p = 0; p < values.Length; p++)
        {
            if (!double.IsFinite(values[p]))
            {
                var point = new Vec3(points.Position[0][p], points.Position[1][p], points.Position[2][p]);
                throw MsmfeException.BadInput(formula.Origin, Formula.NotFinite(values[p], $" at {point}"));
            }
        }
    }

    /// <summary>Gives each step a register, which is free again after its last use, so that all stay in the cache.</summary>
    private int AssignRegisters()
    {
        int[] lastUse = new int[_steps.Count];
        for (int n = 0; n < _steps.Count; n++)
        {
            if (_steps[n].A >= 0)
            {
                lastUse[_steps[n].A] = lastUse[_steps[n].B] = lastUse[_steps[n].C] = n;
            }
        }

        foreach (int result in _results)
        {
            lastUse[result] = int.MaxValue;
        }

        int[] free = new int[_steps.Count];
        int freeCount = 0, registers = 0;
        for (int n = 0; n < _steps.Count; n++)
        {
            _registerOf[n] = freeCount > 0 ? free[--freeCount] : registers++;
            foreach (int operand in new[] { _steps[n].A, _steps[n].B, _steps[n].C })
            {
                if (operand >= 0 && lastUse[operand] == n)
                {
                    free[freeCount++] = _registerOf[operand];
                    lastUse[operand] = -1;
                }
            }
        }

        return registers;
    }

    /// <summary>A, B and C number earlier steps. An operation with fewer operands repeats its last, and a leaf has -1.</summary>
    private sealed record Step(Operation Operation, long ValueBits, int A, int B, int C);
}
