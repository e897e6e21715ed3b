using Msmfe.Core.Faults;
using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.Core.Runs;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Checkpoints;

/// <summary>
/// The checkpoint within an output folder. New pieces have new names, and the index that lists them is renamed into place
/// last, so a run that dies while it saves leaves the previous checkpoint intact. The methods are collective.
/// </summary>
/// <param name="output">The program's folder, which holds this one. Null for the library, which has no flags to advise.</param>
internal sealed class CheckpointFolder(ICommunicator world, string fullPath, string name, OutputFolder? output)
{
    public const string FolderName = "msmfe-checkpoint";

    private readonly string _folder = fullPath;

    public CheckpointFolder(ICommunicator world, OutputFolder output)
        : this(world, Path.Combine(output.FullPath, FolderName), Path.Combine(output.Name, FolderName), output)
    {
    }

    /// <summary>The path as the user knows it.</summary>
    public string Name => name;

    /// <summary>The file in which <see cref="StepCheckpoint"/> keeps the finished steps.</summary>
    public string Journal => Path.Combine(_folder, "steps.json-seq");

    private string Index => Path.Combine(_folder, "index");

    private string NextIndex => Path.Combine(_folder, "index.part");

    public bool Exists() => world.Any(world.Rank == 0 && File.Exists(Index));

    /// <summary>Reads the checkpoint, and refuses one that is damaged or is not of this problem.</summary>
    public Checkpoint Load(Fingerprint expected) => Reading(() =>
    {
        var checkpoint = Checkpoint.FromBytes(File.ReadAllBytes(Index));
        if (checkpoint.Fingerprint.Differences(expected) is [_, ..] differences)
        {
            throw new InvalidDataException($"is of another problem: it differs in {string.Join(" and ", differences)}");
        }

        for (int rank = world.Rank; rank < checkpoint.Iterate?.Pieces.Length; rank += world.Size)
        {
            using var piece = new IteratePiece(_folder, checkpoint.Iterate, rank);
            if (piece.Box.Count > 0)
            {
                piece.CheckLength();
            }
        }

        return checkpoint;
    });

    /// <summary>Fills in this rank's unknowns, from whichever pieces overlap its block.</summary>
    public void Restore(SavedIterate iterate, IUnknowns unknowns) => Reading(() =>
    {
        // The two solvers of a mixed method differ only in the pressures at a cell's corners, which follow its unknowns.
        const int Pressures = 8;
        if (Math.Abs(iterate.ValuesPerCell - unknowns.ValuesPerCell) is not (0 or Pressures))
        {
            throw new InvalidDataException(
                $"is of another solver, with {iterate.ValuesPerCell} values a cell in place of {unknowns.ValuesPerCell}");
        }

        CellBox block = unknowns.Block;
        bool Overlaps(CellBox box, int axis) => box.Start[axis] < block.End[axis] && block.Start[axis] < box.End[axis];
        List<IteratePiece> pieces = [.. Enumerable.Range(0, iterate.Pieces.Length)
            .Where(rank => Enumerable.Range(0, 3).All(axis => Overlaps(iterate.Pieces[rank], axis)))
            .Select(rank => new IteratePiece(_folder, iterate, rank))];
        try
        {
            RestoreRows(pieces, iterate.ValuesPerCell, unknowns);
        }
        finally
        {
            pieces.ForEach(piece => piece.Dispose());
        }

        return true;
    });

    /// <summary>Saves the finished load cases, and with <paramref name="unknowns"/> the state of another too.</summary>
    public void Save(
        Checkpoint checkpoint, IUnknowns? unknowns = null, int loadCase = 0, int iteration = 0, double relativeResidual = 0)
    {
        output?.RequireHeld();
        long id = world.Max(Random.Shared.NextInt64());
        SavedIterate? iterate = unknowns is null
            ? null
            : new SavedIterate(loadCase, id, iteration, relativeResidual, unknowns.ValuesPerCell, GatherBlocks(unknowns.Block));
        Writing(world.Rank == 0, () => Directory.CreateDirectory(_folder));
        try
        {
            Writing(unknowns?.Block.Count > 0, () =>
            {
                using var piece = new IteratePiece(_folder, iterate!, world.Rank);
                piece.Write(unknowns!);
            });
            Writing(
                world.Rank == 0,
                () => Disk.Write(NextIndex, file => file.Write((checkpoint with { Iterate = iterate }).ToBytes())));
        }
        catch (MsmfeException) when (world.Rank == 0)
        {
            // Free the space again, in case the disk is full.
            Disk.BestEffort(() => RemoveUnfinished(iterate));
            throw;
        }

        Writing(world.Rank == 0, () =>
        {
            File.Move(NextIndex, Index, overwrite: true);
            DeletePieces(file => iterate is null || !file.StartsWith(IteratePiece.Prefix(iterate), StringComparison.Ordinal));
        });
    }

    /// <summary>Removes the checkpoint if it is of this problem, and whatever a save that was cut short has left.</summary>
    /// <param name="fingerprint">Null for any problem.</param>
    public void Remove(Fingerprint? fingerprint) => Writing(world.Rank == 0 && Directory.Exists(_folder), () =>
    {
        if (fingerprint is not null && File.Exists(Index) && !IsOf(fingerprint))
        {
            return;
        }

        File.Delete(Index);
        File.Delete(NextIndex);
        File.Delete(Journal);
        DeletePieces(_ => true);
        if (Directory.GetFileSystemEntries(_folder).Length == 0)
        {
            Directory.Delete(_folder);
        }
    });

    // Only one layer of pieces is open at a time: a single rank may be reading the pieces of thousands.
    private static void RestoreRows(List<IteratePiece> pieces, int savedValues, IUnknowns unknowns)
    {
        CellBox block = unknowns.Block;
        double[] saved = new double[block.Size.X * savedValues];
        double[] row = new double[block.Size.X * unknowns.ValuesPerCell];
        int common = Math.Min(savedValues, unknowns.ValuesPerCell);
        for (int k = block.Start.Z; k < block.End.Z; k++)
        {
            List<IteratePiece> layer = pieces.FindAll(piece => piece.Box.Start.Z <= k && k < piece.Box.End.Z);
            for (int j = block.Start.Y; j < block.End.Y; j++)
            {
                layer.ForEach(piece => piece.ReadInto(block, j, k, saved));
                for (int i = 0; i < block.Size.X; i++)
                {
                    Array.Copy(saved, i * savedValues, row, i * unknowns.ValuesPerCell, common);
                }

                unknowns.WriteRow(j, k, row);
            }

            layer.FindAll(piece => piece.Box.End.Z == k + 1).ForEach(piece => piece.Dispose());
        }
    }

    private void RemoveUnfinished(SavedIterate? iterate)
    {
        DeletePieces(file => iterate is not null && file.StartsWith(IteratePiece.Prefix(iterate), StringComparison.Ordinal));
        File.Delete(NextIndex);
    }

    private bool IsOf(Fingerprint fingerprint)
    {
        try
        {
            return Checkpoint.FromBytes(File.ReadAllBytes(Index)).Fingerprint.Differences(fingerprint).Count == 0;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    // The blocks follow from the cuts along each axis, so the ranks need not exchange a list of them all.
    private CellBox[] GatherBlocks(CellBox own)
    {
        int[] Cuts(int axis)
        {
            long[] isCut = new long[world.Max((long)own.End[axis]) + 1];
            if (own.Count > 0)
            {
                isCut[own.Start[axis]] = 1;
                isCut[own.End[axis]] = 1;
            }

            world.AllReduce(isCut, Reduction.Max);
            return [.. Enumerable.Range(0, isCut.Length).Where(at => isCut[at] == 1)];
        }

        var partition = Partition.FromCuts([Cuts(0), Cuts(1), Cuts(2)]);
        if (own.Count > 0 && partition.BlockOf(world.Rank) != own)
        {
            throw new InvalidOperationException("The unknowns' blocks are not those of a partition.");
        }

        return [.. Enumerable.Range(0, world.Size).Select(partition.BlockOf)];
    }

    private void DeletePieces(Func<string, bool> unwanted)
    {
        foreach (string path in Directory.GetFiles(_folder, "????????????????-*" + IteratePiece.Extension))
        {
            if (unwanted(Path.GetFileName(path)))
            {
                File.Delete(path);
            }
        }
    }

    /// <summary>Runs file work on the ranks that take part. If it fails on one, it fails on all.</summary>
    public void Writing(bool takesPart, Action work) => world.Together(() =>
    {
        try
        {
            if (takesPart)
            {
                work();
            }
        }
        catch (Exception fault) when (Disk.IsRefusal(fault))
        {
            throw output is not null ? Disk.Refused(output.Name, fault) : new MsmfeException(
                FailureKind.Environment, $"cannot write to {Name}: {Disk.CauseOf(fault)}. Fix that, or choose another folder.");
        }
    });

    /// <summary>Likewise on all ranks. An <see cref="InvalidDataException"/> says what is wrong with the checkpoint.</summary>
    public T Reading<T>(Func<T> work) => world.Together(() =>
    {
        try
        {
            return work();
        }
        catch (InvalidDataException fault)
        {
            string remedy = output is null ? "Delete it" : "Leave out --resume";
            throw MsmfeException.BadInput(Name, $"this checkpoint {fault.Message}. {remedy} to start afresh.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            string remedy = output is null ? "start afresh" : "leave out --resume";
            throw new MsmfeException(
                FailureKind.Environment, $"cannot read {Name}: {fault.Message.TrimEnd('.')}. Fix that, or {remedy}.");
        }
    });
}
