using System.IO.Hashing;
using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Lets several processes share a segment's files. Each is given them all, and stores its own; the last to finish seals.
/// </summary>
public sealed class PartIntake(
    Ledger ledger, IReadOnlyList<string> paths, IReadOnlyDictionary<string, string> columns, IReadOnlyList<string> carry, Job job)
{
    private const int EndBytes = 1 << 16;

    private readonly string[] files = [.. paths.SelectMany(FolderTable.FilesAt)];

    /// <summary>
    /// Once <see cref="Ingest"/> has sealed nothing: the parts that are not stored, or whose files have changed since.
    /// </summary>
    public int[] Missing { get; private set; } = [];

    /// <returns>Null unless this part was the last.</returns>
    public (SegmentSealed Segment, bool IsRepeat)? Ingest(Part part, Action<string> profileChosen)
    {
        string[] own = [.. part.Of(files)];
        var source = FileIntake.Read(ledger, own, columns, job, profileChosen, carry) with { Files = FileIntake.LabelOf(paths) };
        string command = string.Join('\n', [$"{part.Count}", .. files, .. columns.Select(pair => $"{pair}").Order(), .. carry]);
        var stored = new PartStored((long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(command)), part.Number, part.Count)
        {
            Token = Random.Shared.NextInt64(1, long.MaxValue),
            Fingerprint = FingerprintOf(own),
            Content = own.Length == 0 ? new() { Files = source.Files } : new SegmentIntake(ledger, job).StorePart(source),
        };
        job.Cancellation.ThrowIfCancellationRequested();
        ledger.Commit(stored);

        var parts = Array.FindAll(ledger.Parts.All, each => each.Group == stored.Group);
        var current = parts.Where(each =>
            parts.Length < part.Count || each.Fingerprint == FingerprintOf(new Part(each.Part, each.Parts).Of(files)));
        Missing = parts.Length == 0 ? [] : [.. Enumerable.Range(1, part.Count).Except(current.Select(each => each.Part))];
        return Missing.Length > 0 || ledger.Parts.EndingIn(stored.Token).Length == 0
            ? null
            : new SegmentIntake(ledger, job).Join(
                Joined([.. parts.OrderBy(each => each.Part).Select(each => each.Content)]) with { PartsToken = stored.Token },
                id => new DetectionFiles(files).PlacesOf(id, FileIntake.LayoutOf(ledger, columns)));
    }

    /// <summary>Enough to tell a part that was left from other files of the same names, without reading them all.</summary>
    private static long FingerprintOf(IEnumerable<string> paths)
    {
        var (hash, bytes) = (new XxHash3(), new byte[EndBytes]);
        foreach (string path in paths)
        {
            using var file = File.OpenHandle(path);
            long length = RandomAccess.GetLength(file);
            hash.Append(BitConverter.GetBytes(length));
            hash.Append(bytes.AsSpan(0, RandomAccess.Read(file, bytes, 0)));
            hash.Append(bytes.AsSpan(0, RandomAccess.Read(file, bytes, Math.Max(0, length - EndBytes))));
        }

        return (long)hash.GetCurrentHashAsUInt64();
    }

    private static SegmentSealed Joined(SegmentSealed[] parts) => new()
    {
        Files = parts[0].Files,
        Profile = SurveyKinds.Leading(parts.Select(part => part.Profile).Where(profile => profile.Length > 0)) ?? "generic",
        Present = parts.Aggregate(OptionalColumns.None, (all, part) => all | part.Present),
        Windows = KeySet.Of(parts.SelectMany(part => part.Windows.Ranges)),
        Records = [.. parts.SelectMany(part => part.Records)],
        Carried = parts.Select(part => part.Carried).Aggregate(Joined),
    };

    /// <summary>Cells are stored by their columns' numbers, so one part's columns must start with the other's.</summary>
    private static Carried Joined(Carried a, Carried b)
    {
        var longer = a.Columns.Length > b.Columns.Length ? a.Columns : b.Columns;
        var shared = a.Columns.Zip(b.Columns, Both).ToList();
        return longer.Length == 0 ? Carried.None : new([.. shared, .. longer[shared.Count..]], [.. a.Records, .. b.Records]);

        static CarriedColumn Both(CarriedColumn x, CarriedColumn y) =>
            x.Name == y.Name && (x.Unit == y.Unit || x.Unit == "" || y.Unit == "") ? x.With(y) : throw new InputException(
                $"--carry: one part has the column {Spell(x)} where another has {Spell(y)}. Ingest such files without --part.");

        static string Spell(CarriedColumn column) => column.Unit == "" ? column.Name : $"{column.Name} in {column.Unit}";
    }
}
