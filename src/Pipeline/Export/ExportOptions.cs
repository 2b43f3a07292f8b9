using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

public sealed record ExportOptions
{
    public TableFormat Format { get; init; } = TableFormat.Csv;

    public bool WithDetections { get; init; }

    public bool KeepUnmatched { get; init; }

    /// <summary>The folder of an earlier result to compare with.</summary>
    public string? Previous { get; init; }

    public bool Report { get; init; } = true;

    /// <summary>A part has no report, and no comparison with an earlier result.</summary>
    public Part Part { get; init; } = Part.Whole;

    /// <summary>Export the segments that are solved, even if later ones are waiting.</summary>
    public bool SolvedOnly { get; init; }
}
