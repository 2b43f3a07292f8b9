namespace Gaia.Xm.Pipeline;

/// <summary>The files of the schemas folder, which are built in.</summary>
internal static class PublishedSchemas
{
    public static IEnumerable<string> Names =>
        typeof(PublishedSchemas).Assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(".avsc", StringComparison.Ordinal));

    public static string Text(string name)
    {
        using var text = new StreamReader(typeof(PublishedSchemas).Assembly.GetManifestResourceStream(name)!);
        return text.ReadToEnd();
    }
}
