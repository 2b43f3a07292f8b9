using System.Runtime.InteropServices;
using Gaia.Xm.Classifier;
using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>What the user asks of a new cycle. Whatever is not given is inherited from the newest one.</summary>
public sealed record CycleRequest
{
    /// <summary>In place of a file: do without one, rather than inherit it.</summary>
    public const string None = "none";

    private const int TypicalRowBytes = 80;

    /// <summary>
    /// A little more than the profile needs, so that a radius learnt a little wider need not read the neighbouring cells.
    /// </summary>
    private const int SpareArcsec = 5;

    public string Name { get; init; } = "initial";

    public string? Catalogue { get; init; }

    /// <summary>A catalogue in memory, in place of a file.</summary>
    public IEnumerable<Source>? Sources { get; init; }

    public string? Profile { get; init; }

    public string? Regions { get; init; }

    public string? Keep { get; init; }

    public string? BadAttitude { get; init; }

    public int? From { get; init; }

    public int? Through { get; init; }

    public IReadOnlyDictionary<string, string> Settings { get; init; } = new Dictionary<string, string>();

    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    public bool AsksForAnything =>
        (Catalogue ?? Profile ?? Regions ?? Keep ?? BadAttitude) is not null || Sources is not null
        || Settings.Count + Columns.Count > 0;

    public static SpikeRegions? RegionsOf(CycleOpened cycle) =>
        cycle.Regions switch
        {
            None => null,
            "" => SpikeRegions.BuiltIn,
            var toml => SpikeRegions.Parse(toml, "the cycle's regions"),
        };

    /// <summary>Null where the catalogue casts no spikes.</summary>
    public static CatalogueSpikes? SpikesOf(CycleOpened cycle, XmSettings settings) =>
        settings.Classifier.Enabled && RegionsOf(cycle) is { } regions ? new(settings, regions) : null;

    public static SpuriousClassifier ClassifierOf(CycleOpened cycle, XmSettings settings) => new(
        settings,
        RegionsOf(cycle),
        MemoryMarshal.Cast<byte, long>(cycle.Keep).ToArray(),
        MemoryMarshal.Cast<byte, (double, double)>(cycle.BadAttitude).ToArray());

    /// <summary>Checks the request, stores its catalogue, and opens the cycle.</summary>
    public Cycle Open(Ledger ledger, Job job)
    {
        var newest = ledger.Refresh().Cycles.Count > 0 ? ledger.Find(null) : null;
        var cycle = Describe(newest?.Opened ?? new CycleOpened());
        CheckRange(ledger.Segments.Count);
        CheckName(ledger);
        cycle = cycle with { FiledArcsec = (int)Math.Ceiling(WidestRadius(cycle, ledger)) };
        var intake = new CatalogueIntake(ledger.Transport, job);
        if (Sources is not null)
        {
            cycle = intake.Store(
                MemoryIntake.Catalogue(Sources), cycle with { CatalogueName = MemoryIntake.Label, Carried = Carried.None });
        }
        else if (Catalogue is null && newest is not null)
        {
            cycle = cycle with { Carried = CarriedIntake.Copy(ledger.Transport, cycle.Carried) };
            cycle = intake.Store(
                CatalogueIntake.Reread(ledger.Transport, newest.Opened.Catalogue), cycle, newest.Opened.CatalogueSources);
        }
        else if (Catalogue is null or None)
        {
            cycle = intake.Store([], cycle with { CatalogueName = "", Carried = Carried.None });
        }
        else
        {
            var files = new CatalogueFiles(Catalogue, cycle.Columns);
            cycle = cycle with { CatalogueName = Path.GetFileName(Path.TrimEndingDirectorySeparator(Catalogue)) };
            var sources = FileProgress.Track(job, "catalogue", files.TotalBytes, done => files.Read(job.Threads, job.Warn, done));
            var names = new CarriedIntake(ledger.Transport, files.Carried, job);
            cycle = intake.Store(names.Storing(sources, cycle), cycle, files.TotalBytes / TypicalRowBytes, names);
        }

        int number = ledger.Refresh().CyclesEverOpened + 1;
        CheckName(ledger);
        ledger.Commit(cycle with { Number = number });
        return ledger.Cycles.FirstOrDefault(
            open => open.Opened.Number == number && open.Name == Name && open.Opened.Catalogue.SequenceEqual(cycle.Catalogue))
            ?? throw new EngineException("Another cycle was opened at the same moment. Run the command again.");
    }

    private static Dictionary<string, string> Merge(params IReadOnlyDictionary<string, string>[] layers)
    {
        var merged = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (key, value) in layers.SelectMany(layer => layer))
        {
            merged[key] = value;
        }

        return merged;
    }

    /// <summary>
    /// While the profile is undecided, the settings must suit at least one, and the catalogue is filed to suit them all.
    /// </summary>
    private static double WidestRadius(CycleOpened cycle, Ledger ledger)
    {
        string[] profiles = cycle.Profile.Length > 0 ? [cycle.Profile] : ledger.Profile is { } decided
            ? [decided]
            : [.. SurveyKinds.Profiles];
        (double Radius, InputException? Refusal) found = default;
        foreach (string profile in profiles)
        {
            try
            {
                var settings = CycleSettings.BeforeLearning(cycle, profile);
                double margin = settings.Survey.OffsetMarginArcsec;
                found.Radius = Math.Max(found.Radius, settings.Match.RadiusArcsec + margin + (margin > 0 ? SpareArcsec : 0));
            }
            catch (InputException refusal)
            {
                found.Refusal ??= refusal;
            }
        }

        return found.Radius > 0 ? found.Radius : throw found.Refusal!;
    }

    private static string CheckedRegions(string path)
    {
        string toml =
            File.Exists(path) ? File.ReadAllText(path) : throw new InputException($"{path}: there is no such regions file.");
        return SpikeRegions.Parse(toml, path).ToToml();
    }

    private CycleOpened Describe(CycleOpened inherited)
    {
        var profile = Profile is null ? null : SurveyProfile.Load(Profile);
        return inherited with
        {
            Name = Name,
            From = From ?? 1,
            Through = Through ?? int.MaxValue,
            Profile = profile?.Layout.Profile ?? inherited.Profile,
            ProfileSettings = profile?.Settings ?? inherited.ProfileSettings,
            Overrides = Merge(inherited.Overrides, Settings),
            Columns = Merge(inherited.Columns, profile?.Layout.Columns ?? Columns, Columns),
            Regions = Regions is null ? inherited.Regions : Regions == None ? None : CheckedRegions(Regions),
            Keep = Keep is null ? inherited.Keep : Keep == None ? [] : MemoryMarshal.AsBytes(
                SideFiles.ReadKeepList(Keep).AsSpan()).ToArray(),
            BadAttitude = BadAttitude is null ? inherited.BadAttitude
                : BadAttitude == None ? [] : MemoryMarshal.AsBytes(SideFiles.ReadBadAttitude(BadAttitude).AsSpan()).ToArray(),
        };
    }

    private void CheckName(Ledger ledger)
    {
        if (string.IsNullOrWhiteSpace(Name) || Name.Length > 200 || Name.Any(char.IsControl))
        {
            throw new InputException("A cycle's name must be 1 to 200 printable characters.");
        }

        if (ledger.Cycles.Any(cycle => cycle.Name == Name))
        {
            throw new InputException($"There is already a cycle '{Name}'. Choose another name, or `gaia-xm drop` it first.");
        }
    }

    private void CheckRange(int segments)
    {
        if (From < 1 || From > segments || Through < (From ?? 1) || Through > segments)
        {
            throw new InputException(
                $"--from and --through must name segments from 1 to {segments}, in that order. `gaia-xm status` lists them.");
        }
    }
}
