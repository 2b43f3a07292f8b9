using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Engine;

/// <summary>The options of <c>gaia-xm run</c>. None is needed.</summary>
public sealed record CrossMatchOptions
{
    /// <summary>Known sources, whose identifiers are kept.</summary>
    public IEnumerable<Source>? Catalogue { get; init; }

    /// <summary>The same from a file or folder, as <c>--catalogue</c> takes it.</summary>
    public string? CatalogueFile { get; init; }

    /// <summary>
    /// A built-in profile's name or a TOML file, as <c>--profile</c> takes it. By default the detections decide.
    /// </summary>
    public string? Profile { get; init; }

    /// <summary>As <c>--set</c> takes them: <c>["match.radius_arcsec"] = "3"</c>.</summary>
    public IDictionary<string, string> Settings { get; init; } = new Dictionary<string, string>();

    /// <summary>As <c>--column</c> takes them: <c>["ra"] = "RAJ2000"</c>.</summary>
    public IDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary>It changes no result.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    public IProgress<StepProgress>? Progress { get; init; }

    /// <summary>Told each warning that the command would print, on any thread.</summary>
    public Action<string>? Warn { get; init; }

    internal CycleRequest Request()
    {
        if (Catalogue is not null && CatalogueFile is not null)
        {
            throw new InputException($"Give {nameof(Catalogue)} or {nameof(CatalogueFile)}, not both.");
        }

        var columns = Lowered(Columns);
        columns.Keys.ToList().ForEach(InputLayout.CheckColumnName);
        return new()
        {
            Sources = Catalogue,
            Catalogue = CatalogueFile,
            Profile = Profile,
            Settings = Lowered(Settings),
            Columns = columns,
        };

        static Dictionary<string, string> Lowered(IDictionary<string, string> pairs) =>
            pairs.ToDictionary(pair => pair.Key.ToLowerInvariant(), pair => pair.Value);
    }

    internal Job JobIn(Workspace workspace, CancellationToken cancellation) => new()
    {
        Threads = Threads > 0 ? Threads : throw new InputException($"{nameof(Threads)} must be at least 1, not {Threads}."),
        ScratchFolder = workspace.Folder,
        Warn = warning => Warn?.Invoke(warning),
        Report = progress => Progress?.Report(new(progress.Step, progress.Fraction, progress.Rows)),
        Cancellation = cancellation,
    };
}

/// <param name="Step">As the command shows it: <c>catalogue</c>, <c>ingest</c>, a stage, or <c>export</c>.</param>
/// <param name="Fraction">0 at the start of a step, and 1 at its end.</param>
public readonly record struct StepProgress(string Step, double Fraction, long Rows);
