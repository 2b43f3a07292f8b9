namespace Gaia.Xm.Tables;

public enum ColumnType
{
    Int64,

    /// <summary>This and the next are held as longs, and narrowed as they are written.</summary>
    Int32,
    Int16,
    Float64,
    Float32,
    Boolean,

    /// <summary>One of a few words, held as its index in <see cref="Column.Words"/>.</summary>
    Word,
    Text,
}

/// <summary>The systems that a written table declares for its columns.</summary>
public enum ColumnMeaning
{
    Other,

    /// <summary>A position or a motion.</summary>
    Place,

    /// <summary>Days since J2010.0.</summary>
    Time,

    /// <summary>A Julian year.</summary>
    Year,
}

/// <summary>A column of a table to be written.</summary>
public sealed record Column(string Name, ColumnType Type)
{
    public const string Frame = "ICRS", TimeScale = "TCB";

    /// <summary>In VOUnit's spelling, such as deg or mas/yr.</summary>
    public string? Unit { get; init; }

    public string? Description { get; init; }

    public string? Ucd { get; init; }

    public ColumnMeaning Meaning => (Ucd ?? "").Split(';') switch
    {
        ["stat.error", ..] => ColumnMeaning.Other,
        var words when words.Any(word => word.StartsWith("pos.eq.", StringComparison.Ordinal)) => ColumnMeaning.Place,
        var words when words.Any(word => word is "time.epoch" or "time.start" or "time.end") =>
            Unit switch { "d" => ColumnMeaning.Time, "yr" => ColumnMeaning.Year, _ => ColumnMeaning.Other },
        _ => ColumnMeaning.Other,
    };

    /// <summary>
    /// It may hold <see cref="TableBatch.NullLong"/> or <see cref="TableBatch.NullFlag"/>. Reals and text always may.
    /// </summary>
    public bool Nullable { get; init; }

    public bool IsInteger => Type <= ColumnType.Int16;

    /// <summary>The integer that stands for null where it is written.</summary>
    public long Null => Type switch
    {
        ColumnType.Int16 => short.MinValue,
        ColumnType.Int32 => int.MinValue,
        _ => TableBatch.NullLong,
    };

    /// <summary>The values are already rounded to this many places, which makes them quick to write as text.</summary>
    public int? Decimals { get; init; }

    public IReadOnlyList<string>? Words { get; init; }

    /// <summary>The UTF-8 bytes to which text is cut, in the formats whose rows have one width.</summary>
    public int MaxLength { get; init; }
}
