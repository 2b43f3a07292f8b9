namespace Gaia.Xm.TestSupport;

internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    public static string RealData(string relative) => Path.GetFullPath(Path.Combine(Root, "..", "shared", "data", relative));

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Gaia.Xm.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
