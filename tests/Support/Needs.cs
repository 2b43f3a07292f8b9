namespace Gaia.Xm.TestSupport;

/// <summary>
/// What a test needs beyond the .NET SDK: "data" (the real files), "python:MODULE", "kafka" (a real broker), or a
/// program on the PATH. Where one is missing the test is skipped with the reason; in CI only a missing broker skips.
/// </summary>
internal static class Needs
{
    public static string? Unmet(string[] needs) => needs.Select(Unmet).FirstOrDefault(reason => reason is not null);

    private static string? Unmet(string need) => need switch
    {
        "kafka" => Environment.GetEnvironmentVariable("GAIA_XM_TEST_KAFKA") is null ? "GAIA_XM_TEST_KAFKA names no broker" : null,
        _ when Environment.GetEnvironmentVariable("GAIA_XM_CI") == "1" => null,
        "data" => Directory.Exists(Repository.RealData("")) ? null : "the real files in ../shared/data are absent",
        _ when need.StartsWith("python:", StringComparison.Ordinal) =>
            Directory.Exists($"/usr/lib/python3/dist-packages/{need[7..]}")
                ? null
                : $"Debian's python3-{need[7..]} is not installed",
        _ => Shell.Find(need) is null ? $"{need} is not on the PATH" : null,
    };
}

internal sealed class FactNeedingAttribute : FactAttribute
{
    public FactNeedingAttribute(params string[] needs) => Skip = Needs.Unmet(needs);
}

internal sealed class TheoryNeedingAttribute : TheoryAttribute
{
    public TheoryNeedingAttribute(params string[] needs) => Skip = Needs.Unmet(needs);
}
