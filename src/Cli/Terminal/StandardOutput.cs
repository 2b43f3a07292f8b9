using System.Runtime.InteropServices;

namespace Gaia.Xm.Cli;

/// <summary>
/// Standard output for long streams of lines. .NET hides a closed pipe from the writer, and a write to a full one cannot be
/// cancelled; so this asks the system first, and then writes no more than a pipe takes at once.
/// </summary>
internal static class StandardOutput
{
    private const int AtomicBytes = 4096, WaitMs = 100;
    private const short Writable = 4, Broken = 8 | 16 | 32;

    private static readonly Stream Stream = Console.OpenStandardOutput();

    /// <returns>False if the reader has gone, even where there is nothing to write.</returns>
    public static bool Write(ReadOnlySpan<byte> lines, CancellationToken stop)
    {
        do
        {
            stop.ThrowIfCancellationRequested();
            var request = new PollRequest { Descriptor = 1, Wanted = Writable };
            if (!OperatingSystem.IsWindows() && Poll(ref request, 1, WaitMs) <= 0)
            {
                continue;
            }

            if ((request.Found & Broken) != 0)
            {
                return false;
            }

            // Whole lines, so that a stop leaves none cut short.
            int length = lines[..Math.Min(lines.Length, AtomicBytes)].LastIndexOf((byte)'\n') + 1;
            length = length > 0 ? length : lines.IndexOf((byte)'\n') is >= 0 and var end ? end + 1 : lines.Length;
            Stream.Write(lines[..length]);
            lines = lines[length..];
        }
        while (!lines.IsEmpty);
        return true;
    }

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest request, nuint count, int timeoutMs);

    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted, Found;
    }
}
