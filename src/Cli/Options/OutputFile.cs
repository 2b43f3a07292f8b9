using Gaia.Xm.Core;

namespace Gaia.Xm.Cli;

internal static class OutputFile
{
    /// <summary>Refuses an <c>--out</c> that is a folder, or that would overwrite a file of another kind.</summary>
    public static string Checked(string path, string extension)
    {
        if (Directory.Exists(path) || Path.GetFileName(path).Length == 0)
        {
            throw new InputException($"--out takes the name of a {extension} file to write, and '{path}' is a folder.");
        }

        return !File.Exists(path) || path.EndsWith(extension, StringComparison.OrdinalIgnoreCase)
            ? path
            : throw new InputException($"--out would overwrite {path}, which is not a {extension} file. Choose another name.");
    }
}
