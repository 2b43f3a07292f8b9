using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>What of one topic's file is committed.</summary>
/// <param name="Generation">Counts the topic's compactions, each of which makes a new file.</param>
/// <param name="FirstOffset">A record's offset is this plus its position, unless it was moved here from an earlier file.</param>
/// <param name="End">The position after the last committed record.</param>
internal readonly record struct LogState(long Generation, long FirstOffset, long End)
{
    public static LogState Empty => new(0, 0, RecordLayout.Start);

    public bool HasFile => Generation > 0 || End > RecordLayout.Start;
}

/// <summary>
/// The commit point of all the topics at once. It is smaller than a disk sector and is overwritten in place, so a commit
/// happens whole or not at all, needs no free space, and leaves no older commit to fall back to.
/// </summary>
internal static class Manifest
{
    public static string PathIn(string folder) => Path.Combine(folder, "commit");

    /// <summary>Makes the file, or replaces one of another length, which could not be overwritten all at once.</summary>
    public static void Create(string folder, ReadOnlySpan<LogState> states)
    {
        string draft = PathIn(folder) + ".new";
        CheckedFile.Write(draft, states);
        File.Move(draft, PathIn(folder), overwrite: true);
        Disk.SyncFolder(folder);
    }

    public static void Write(string folder, ReadOnlySpan<LogState> states) => CheckedFile.Write(PathIn(folder), states);

    public static LogState[] Read(string folder)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return CheckedFile.Read<LogState>(PathIn(folder));
            }
            catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
            {
                throw Disk.Damaged(PathIn(folder), "the file is missing");
            }
            catch (EngineException) when (attempt < 4)
            {
                // A read that overlaps the writer's may see parts of two commits.
                Thread.Sleep(10 * attempt);
            }
        }
    }
}
