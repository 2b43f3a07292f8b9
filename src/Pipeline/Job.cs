using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>What a long operation may use and whom it tells. None of it changes a result.</summary>
public sealed record Job
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Where temporary files go.</summary>
    public string ScratchFolder { get; init; } = Path.GetTempPath();

    public Action<string> Warn { get; init; } = _ => { };

    public Action<Progress> Report { get; init; } = _ => { };

    public CancellationToken Cancellation { get; init; }

    /// <summary>
    /// The most rows that one thread holds at a time; every other size follows from it. The order of a result's rows, and the
    /// offsets of a cell that has more, depend on it, so only tests change it.
    /// </summary>
    public int RowBudget { get; init; } = 1 << 19;

    /// <summary>For a job that sorts its rows into a second list.</summary>
    public int SortedRows => RowBudget * 5 / 8;

    /// <summary>
    /// For a job whose rows each bring several times their own size with them: a catalogue, a solution, a line of text.
    /// </summary>
    public int WideRows => RowBudget * 5 / 16;

    /// <summary>For a lot, which should stay in the processor's cache, and make one message.</summary>
    public int LotRows => Math.Min(RowBudget, 1 << 14);

    /// <summary>The entries in a page of the ledger.</summary>
    public int PageEntries => Math.Clamp(RowBudget >> 11, 2, 64);

    /// <summary>Fewer control records than fill this are not worth a snapshot.</summary>
    public int SnapshotBytes => RowBudget / 4;

    /// <summary>The worker's keyed view of the topics. Without one, a cell that changes is read and solved whole.</summary>
    public KeyedStore? Store { get; init; }

    /// <summary>The workspace is deleted when the job ends, so nothing is kept that only a later day would use.</summary>
    public bool IsOneOff { get; init; }

    /// <summary>Reports progress, and is where a cancelled job stops.</summary>
    public void Advance(string step, double done, double total, long rows)
    {
        Cancellation.ThrowIfCancellationRequested();
        Report(new(step, total > 0 ? Math.Min(done / total, 1) : 1, rows));
    }
}

/// <param name="Fraction">0 at the start of a step, and 1 at its end.</param>
public readonly record struct Progress(string Step, double Fraction, long Rows);
