namespace Gaia.Xm.Pipeline;

internal static class OpenFiles
{
    /// <summary>
    /// The files that processes of this Linux host have open for writing, as far as we may see them. A copy that stalls leaves
    /// its file unchanged for a while, but open.
    /// </summary>
    public static HashSet<string> BeingWritten()
    {
        var paths = new HashSet<string>();
        if (!OperatingSystem.IsLinux() || !Directory.Exists("/proc"))
        {
            return paths;
        }

        foreach (string process in Directory.EnumerateDirectories("/proc").Where(path => char.IsAsciiDigit(path[^1])))
        {
            try
            {
                foreach (var link in new DirectoryInfo(Path.Combine(process, "fd")).EnumerateFileSystemInfos())
                {
                    if (link.LinkTarget is ['/', ..] target && IsWriting(Path.Combine(process, "fdinfo", link.Name)))
                    {
                        paths.Add(target);
                    }
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // The process has ended, or is another user's.
            }
        }

        return paths;
    }

    /// <summary>The flags are in octal, and the lowest two bits are the access mode.</summary>
    private static bool IsWriting(string info) =>
        File.ReadLines(info).FirstOrDefault(line => line.StartsWith("flags:", StringComparison.Ordinal)) is { } flags
            && (flags[^1] & 3) != 0;
}
