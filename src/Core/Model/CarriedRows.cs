namespace Gaia.Xm.Core;

/// <summary>What is carried for one detection or source.</summary>
[Experimental("GaiaXmInternal")]
public struct CarriedRow
{
    public long Id;

    /// <summary>A hash of its cells and their columns' names.</summary>
    public ulong Content;

    /// <summary>A hash of the detection's values, which tells it from other versions of itself.</summary>
    public uint Version;

    /// <summary>Where its cells end in the bytes.</summary>
    public int End;

    /// <summary>Another row with this identifier may differ from it.</summary>
    public bool MayDiffer;
}

/// <summary>Rows with their cells: for each column in turn, UTF-8 text and then <see cref="CellEnd"/>.</summary>
[Experimental("GaiaXmInternal")]
public sealed class CarriedRows : IDisposable
{
    /// <summary>No UTF-8 text has this byte.</summary>
    public const byte CellEnd = 0xFF;

    public PooledList<CarriedRow> Rows { get; } = new();

    public PooledList<byte> Bytes { get; } = new();

    public int Count => Rows.Count;

    public ReadOnlySpan<byte> CellsOf(int row) => Bytes.Span[(row == 0 ? 0 : Rows[row - 1].End)..Rows[row].End];

    public ReadOnlySpan<byte> NameOf(int row) => CellsOf(row) is var cells && cells.IndexOf(CellEnd) is > 0 and int end
        ? cells[..end]
        : [];

    public void Add(in CarriedRow row, ReadOnlySpan<byte> cells)
    {
        Bytes.Add(cells);
        Rows.Add(row with { End = Bytes.Count });
    }

    public void Clear()
    {
        Rows.Clear();
        Bytes.Clear();
    }

    public void Dispose() => Disposal.DisposeAll(Rows, Bytes);
}
