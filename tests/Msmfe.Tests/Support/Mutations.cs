using CsCheck;
using Msmfe.Core.Faults;
using Msmfe.Core.Parallel;

namespace Msmfe.Tests.Support;

/// <summary>Feeds a reader seeded mutations of good inputs. It must accept each, or refuse it with one message.</summary>
internal static class Mutations
{
    public const long MostBytes = 64 << 20;

    /// <param name="pieces">What is inserted, beside random bytes and copies of the input's own parts.</param>
    /// <param name="keepLength">Overwrite rather than insert, so that the offsets in a binary file keep their meaning.</param>
    /// <param name="mostBytes">What one input may allocate.</param>
    public static void Survive(
        int count, byte[][] originals, byte[][] pieces, bool keepLength, Action<byte[]> read, long mostBytes = MostBytes)
    {
        Gen<byte[]> piece = Gen.OneOf(OneOf(pieces), Gen.Byte.Array[0, 2]);
        Gen<byte[]> mutant = Gen.Select(
            OneOf(originals),
            Gen.Select(Gen.Int[0, 9], Gen.Int[0, 1 << 20], Gen.Int[0, 1 << 20], piece).Array[1, 3],
            (original, edits) => edits.Aggregate(original, (bytes, edit) => Edit(bytes, edit, keepLength)));

        (int accepted, byte[] current) = (0, []);
        Task run = Task.Run(() =>
        {
            var random = new PCG(1, 2025);
            for (int n = 0; n < count; n++)
            {
                current = mutant.Generate(random, null, out _);
                accepted += Accepts(read, current, mostBytes) ? 1 : 0;
            }
        });

        // It is a hang if two looks, a minute apart, find the same input.
        for (byte[]? seen = null; Task.WaitAny([run], TimeSpan.FromMinutes(1)) < 0 && seen != current;)
        {
            seen = current;
        }

        if (!run.IsCompletedSuccessfully)
        {
            Assert.Fail($"{run.Exception?.InnerException?.ToString() ?? "A hang"}\nInput: {Convert.ToBase64String(current)}");
        }

        Assert.That(accepted, Is.InRange(count / 100, count - count / 100), "The mutations must reach both outcomes.");
    }

    private static Gen<byte[]> OneOf(byte[][] choices) => Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    private static bool Accepts(Action<byte[]> read, byte[] input, long mostBytes)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        bool accepted = true;
        try
        {
            read(input);
        }
        catch (MsmfeException refusal) when (refusal.Kind == FailureKind.BadInput && refusal.InWords() is { Length: < 3000 } text
            && !text.Any(char.IsControl))
        {
            accepted = false;
        }

        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        return allocated < mostBytes ? accepted : throw new InvalidOperationException($"It allocated {allocated} bytes.");
    }

    private static byte[] Edit(byte[] bytes, (int Kind, int Place, int Other, byte[] Piece) edit, bool keepLength)
    {
        int at = edit.Place % (bytes.Length + 1), from = edit.Other % (bytes.Length + 1);
        byte[] added = edit.Kind < 3 ? bytes[from..Math.Min(from + 1 + edit.Place % 24, bytes.Length)] : edit.Piece;
        int removed = keepLength ? added.Length : edit.Other % 4;
        return edit.Kind == 9 && edit.Other % 4 == 0
            ? bytes[..at]
            : [.. bytes[..at], .. added, .. bytes[Math.Min(at + removed, bytes.Length)..]];
    }
}
