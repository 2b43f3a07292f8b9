using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>Bounds far above any real table, so that a damaged file is refused before it exhausts time or memory.</summary>
public static class Limits
{
    /// <summary>A line of text, or a row of a binary table.</summary>
    public const int LineBytes = 4 << 20;

    public const int Columns = 10_000;
    public const int HeaderBytes = 16 << 20;

    /// <summary>Levels of XML elements, of YAML, of a Parquet or Avro schema, and of folders.</summary>
    public const int Nesting = 64;

    /// <summary>What has to be held whole: an Avro block, a Parquet page, or the cells of a block of rows.</summary>
    public const int BlockBytes = 512 << 20;

    public const int BlockCells = BlockBytes / sizeof(long);

    /// <summary>The text of one column of a block of rows.</summary>
    public const int TextBytes = 128 << 20;

    /// <summary>How many times over the columns of a row, or the rows of a heap, may use the same bytes.</summary>
    public const int Overlap = 16;

    /// <summary>Short lines under a wide header would take far more memory as cells than they do as text.</summary>
    public static void CheckCells(long rows, int columns, string place) =>
        Check(rows * columns, BlockCells, place, "cells in a block of rows");

    public static void Check(long count, int limit, string place, string what)
    {
        if (count > limit)
        {
            throw new InputException(
                $"{place}: over the limit of {limit} {what}. Check that the file is a table, and undamaged.");
        }
    }
}
