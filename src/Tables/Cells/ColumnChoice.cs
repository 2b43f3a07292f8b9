namespace Gaia.Xm.Tables;

public enum CellKind
{
    /// <summary>An exact 64-bit integer; null is <see cref="TableBatch.NullLong"/>.</summary>
    Integer,

    /// <summary>A finite double; null is NaN.</summary>
    Real,

    /// <summary>True or false, held as the reals 1 and 0.</summary>
    Flag,

    /// <summary>Null is empty. An array becomes its numbers, separated by spaces.</summary>
    Text,

    /// <summary>A <see cref="CellDigest"/>, which tells only whether two cells hold the same.</summary>
    Digest,
}

/// <summary>A column to read, by its index in the file, and what to read it as.</summary>
public sealed record ColumnChoice(int Index, CellKind Kind)
{
    /// <summary>A real becomes value × <see cref="Scale"/> + <see cref="Offset"/>.</summary>
    public double Scale { get; init; } = 1;

    public double Offset { get; init; }

    /// <summary>The final value of text that is no number, such as a date; NaN if it has none.</summary>
    public Func<ReadOnlySpan<byte>, double>? Spelled { get; init; }

    /// <summary>In a column of integers, other text is a name, which <see cref="Identifiers"/> makes into one.</summary>
    public bool MayBeName { get; private init; }

    /// <summary>It is only passed on, so nothing in it makes a row invalid.</summary>
    public bool IsCarried { get; init; }

    public static ColumnChoice Identifier(int index) => new(index, CellKind.Integer) { MayBeName = true };
}
