namespace Gaia.Xm.Tables;

/// <summary>A column that a file declares.</summary>
internal sealed record InputColumn(string Name, string? Unit = null)
{
    public const double MjdOriginJd = 2400000.5;

    /// <summary>The Julian date from which a column of times counts, where the file says.</summary>
    public double? TimeOriginJd { get; init; }
}

internal enum CellKind
{
    /// <summary>An exact 64-bit integer; null is <see cref="TableBatch.NullLong"/>.</summary>
    Integer,

    /// <summary>A finite double; null is NaN.</summary>
    Real,

    /// <summary>True or false, held as the reals 1 and 0.</summary>
    Flag,

    /// <summary>Null is empty. An array becomes its numbers, separated by spaces.</summary>
    Text,
}

/// <summary>A column to read, by its index in the file, and what to read it as.</summary>
internal sealed record ColumnChoice(int Index, CellKind Kind)
{
    /// <summary>A real becomes value × <see cref="Scale"/> + <see cref="Offset"/>.</summary>
    public double Scale { get; init; } = 1;

    public double Offset { get; init; }

    /// <summary>The final value of text that is no number, such as a date; NaN if it has none.</summary>
    public Func<ReadOnlySpan<byte>, double>? Spelled { get; init; }
}
