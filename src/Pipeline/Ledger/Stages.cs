using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The stages of a round and their keys. The time stage is keyed by window. The sky stage runs at four levels, each keyed by a
/// coarser cell than the last. Stored data and the order of result rows depend on these numbers.
/// </summary>
internal static class Stages
{
    public const int CellOrder = 7, Levels = 4;

    /// <summary>
    /// The version of the rules that make a result. A round works out what it takes back by solving it again, so whatever changes
    /// a result must raise this; the next round of each cycle then starts afresh.
    /// </summary>
    public const int Method = 2;

    /// <summary>The levels of the sky are the stages from <see cref="FirstLevel"/> on.</summary>
    public const int Time = 0, FirstLevel = 1, Learn = 5, FastStars = 6, Changes = 7, Merge = 8;

    /// <summary>The window of detections with no usable time. It has no neighbours.</summary>
    public const int NoWindow = 0;

    public static readonly string[] Names = ["time", "cells", "regions", "faces", "sky", "learn", "movers", "changes", "merge"];

    public static readonly int[] InOrder = [Time, Learn, FirstLevel, 2, 3, 4, FastStars, Changes, Merge];

    /// <summary>Fast stars count as one more level. Null for a stage that is not keyed by cell.</summary>
    public static int? LevelOf(int stage) =>
        stage is >= FirstLevel and <= Levels ? stage - 1 : stage == FastStars ? Levels : null;

    /// <summary>Numbers the cells of all levels in one sequence, as in <see cref="ShareDone.Cells"/>.</summary>
    public static KeyRange AmongAll(int level, KeyRange cells) => new((level << 20) + cells.First, (level << 20) + cells.Last);

    public static KeySet CellsAt(int level, KeySet amongAll) =>
        amongAll.Within(level << 20, ((level + 1) << 20) - 1)
            .Map(range => new(range.First - (level << 20), range.Last - (level << 20)));

    /// <summary>Solutions are keyed by place: a cell has one for each of its spots, as in <see cref="FullCell"/>.</summary>
    public static int FirstPlaceOf(int level, int cell) => cell << PlaceBits(level);

    public static int CellOfPlace(int level, int place) => place >> PlaceBits(level);

    public static KeySet PlacesOf(int level, KeySet cells) =>
        cells.Within(0, (int)Healpix.CellCount(CellOrder) >> (PlaceBits(level) - 12))
        .Map(range => new(FirstPlaceOf(level, range.First), FirstPlaceOf(level, range.Last + 1) - 1));

    /// <summary>The HEALPix order of a level's keys; −1 for the whole sky.</summary>
    public static int OrderOf(int level) => level < Levels - 1 ? CellOrder - 3 * level : -1;

    /// <summary>The key, at a level, that holds a key of a finer level.</summary>
    public static int Coarsen(int key, int fromLevel, int toLevel) =>
        toLevel == Levels - 1 ? 0 : key >> (6 * (toLevel - fromLevel));

    /// <summary>The keys, at a level, that hold some cells of the first.</summary>
    public static KeySet Coarsen(KeySet cells, int level) =>
        cells.Map(range => new(Coarsen(range.First, 0, level), Coarsen(range.Last, 0, level)));

    /// <summary>A window is a minute long, which is the most context that the classifier needs.</summary>
    public static int WindowOf(double time) =>
        double.IsNaN(time) ? NoWindow : 2 + (int)((time - MissionTime.Earliest) * (24 * 60));

    public static int DayOf(double time) => WindowOf(time) / (24 * 60);

    /// <summary>The cell that a detection travels to. Invalid ones are scattered, so that no cell is swamped.</summary>
    public static int CellOf(in Detection detection, int order = CellOrder) => (int)(detection.IsUnplaced
        ? (long)(Hashing.Mix(detection.TransitId) % (12UL << 26)) >> (2 * (13 - order))
        : Healpix.CellOf(detection.Ra, detection.Dec, order));

    private static int PlaceBits(int level) => 2 * FullCell.Depth + (level == Levels - 1 ? 4 : 0);
}
