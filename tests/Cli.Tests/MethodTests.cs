using System.Security.Cryptography;
using System.Text;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli.Tests;

/// <summary>
/// A round takes a stored group back by solving it again, so a change to any result must raise <see cref="Stages.Method"/>. This
/// does not say that a result is right: when it fails, check the change, raise the method, and write the new digests here.
/// </summary>
public class MethodTests
{
    [Theory]
    [InlineData(2, "crowded", "9e682465dc48")]
    [InlineData(2, "movers", "245a59656956")]
    [InlineData(2, "shifted-crowded", "d926e6f9e703")]
    [InlineData(2, "fast-stars", "a3f21f011fd5")]
    public void Results_change_only_with_the_method(int method, string sky, string digest)
    {
        using var scratch = new Scratch();
        Xm.Do("simulate", "--sky", sky, "--detections", "10000", "--out", scratch["sky"]);
        string[] catalogue = sky == "crowded" ? ["--catalogue", $"{scratch["sky"]}/catalogue.csv"] : [];

        Xm.Do(["run", $"{scratch["sky"]}/detections.csv", "--out", scratch["out"], "--no-report", .. catalogue]);

        byte[] tables = Encoding.UTF8.GetBytes(string.Concat(Xm.Files(scratch["out"])[..4]));
        Assert.Equal($"{method} {digest}", $"{Stages.Method} {Convert.ToHexStringLower(SHA256.HashData(tables))[..12]}");
    }
}
