namespace Gaia.Xm.Core;

[Experimental("GaiaXmInternal")]
public static class TemporaryFile
{
    /// <summary>A file that lives only as long as it is open, so that even a killed process leaves none.</summary>
    public static FileStream Create(string folder)
    {
        string path = Path.Combine(folder, $".gaia-xm-{Guid.NewGuid():N}.tmp");
        var file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 16);
        File.Delete(path);
        return file;
    }
}
