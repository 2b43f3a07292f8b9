using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The stages of a round and their keys. The time stage is keyed by window. The sky stage runs at four levels, each keyed by a
/// coarser cell than the last. Stored data and the order of result rows depend on these numbers.
/// </summary>
internal static class Stages
{
    public const int CellOrder = 7, Levels = 4;

    /// <summary>A round goes through them as: time, learn, the levels of the sky from 1, fast stars, changes.</summary>
    public const int Time = 0, Learn = Levels + 1, FastStars = Levels + 2, Changes = Levels + 3;

    /// <summary>The window of detections with no usable time. It has no neighbours.</summary>
    public const int NoWindow = 0;

    public static readonly string[] Names = ["time", "cells", "regions", "faces", "sky", "learn", "movers", "changes"];

    /// <summary>The HEALPix order of a level's keys; −1 for the whole sky.</summary>
    public static int OrderOf(int level) => level < Levels - 1 ? CellOrder - 3 * level : -1;

    /// <summary>The key, at a level, that holds a key of a finer level.</summary>
    public static int Coarsen(int key, int fromLevel, int toLevel) => toLevel == Levels - 1 ? 0 : key >> (6 * (toLevel - fromLevel));

    /// <summary>A window is a minute long, which is the most context that the classifier needs.</summary>
    public static int WindowOf(double time) =>
        double.IsNaN(time) ? NoWindow : 2 + double.ConvertToIntegerNative<int>((time - MissionTime.Earliest) * (24 * 60));

    public static int DayOf(double time) => WindowOf(time) / (24 * 60);

    /// <summary>The cell that a detection travels to. Invalid ones are scattered, so that no cell is swamped.</summary>
    public static int CellOf(in Detection detection, int order = CellOrder) => (int)(detection.IsUnplaced
        ? (long)(Hashing.Mix(detection.TransitId) % (12UL << 26)) >> (2 * (13 - order))
        : Healpix.CellOf(detection.Ra, detection.Dec, order));
}
