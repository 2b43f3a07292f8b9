using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>A column that a file declares.</summary>
public sealed record InputColumn(string Name, string? Unit = null)
{
    public const double MjdOriginJd = 2400000.5;

    /// <summary>Journals and VizieR give an epoch, or what was taken off a Julian date, only here.</summary>
    public string? Description { get; init; }

    /// <summary>The Julian date from which a column of times counts, where the file says.</summary>
    public double? TimeOriginJd { get; init; }

    /// <summary>What the file says of all its times, which holds for a column whose name implies no other origin.</summary>
    public Clock? Clock { get; init; }

    /// <summary>What the file says of the column, should it be a position.</summary>
    public SkyFrame? Frame { get; init; }

    /// <summary>What its cells, or their elements, are declared to be; none where the format does not say.</summary>
    public CellTypes Types { get; init; }

    /// <summary>Each cell holds any number of values.</summary>
    public bool IsArray { get; init; }

    /// <summary>
    /// The column belongs to the way in which the table is stored, as an index or a mask does, and not to the table.
    /// </summary>
    public bool IsBookkeeping =>
        Name is "" or "Unnamed: 0" or "Norder" or "Dir" or "Npix" or "_healpix_29" or "_hipscat_index" or "__null_dask_index__"
        || Name.StartsWith("__index_level_", StringComparison.Ordinal)
        || Name.EndsWith(MaskedTable.Suffix, StringComparison.Ordinal);
}

/// <summary>A Julian date from which times count, and the unit in which they do.</summary>
/// <param name="IsUnitAssumed">The unit is only the format's default.</param>
public sealed record Clock(double OriginJd, string? Unit, bool IsUnitAssumed = false);
