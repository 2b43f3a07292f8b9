using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Streams;

/// <summary>The file operations under the embedded log, and the words for their failures.</summary>
public static partial class Disk
{
    /// <summary>Shared in every way, so that a reader keeps a file that the writer's compaction deletes.</summary>
    public static SafeFileHandle Open(string path, FileMode mode, FileAccess access) =>
        File.OpenHandle(path, mode, access, FileShare.ReadWrite | FileShare.Delete);

    /// <summary>False if the file ends first.</summary>
    public static bool Fill(SafeFileHandle file, Span<byte> buffer, long position)
    {
        while (!buffer.IsEmpty && RandomAccess.Read(file, buffer, position) is > 0 and var count)
        {
            buffer = buffer[count..];
            position += count;
        }

        return buffer.IsEmpty;
    }

    /// <summary>Makes the names of new files survive a power cut, where the system has a way to ask.</summary>
    public static void SyncFolder(string folder)
    {
        if (!OperatingSystem.IsWindows() && OpenFolder(folder, 0) is >= 0 and var descriptor)
        {
            using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(handle);
        }
    }

    /// <summary>.NET reports a limit on a file's size as an argument out of range.</summary>
    public static bool IsFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    /// <summary>EWOULDBLOCK on Linux and on macOS, and Windows's sharing violation.</summary>
    public static bool IsLocked(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);

    public static EngineException CannotWrite(string path, Exception cause) => new(
        $"Cannot write {path}: {(cause is ArgumentOutOfRangeException ? "the file is too large" : cause.Message.TrimEnd('.'))}. "
        + "If the disk is full, free some space and run the command again: nothing committed is lost.",
        cause);

    public static EngineException Damaged(string place, string fault) =>
        new($"The workspace is damaged at {place}: {fault}. Restore a dump or a copy, or ingest into a new workspace.");

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int OpenFolder(string path, int flags);
}
