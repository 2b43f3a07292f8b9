namespace Gaia.Xm.Cli.Tests.Service;

/// <summary>In a class of its own, so that its wait passes beside the other tests.</summary>
public class UnreachableBrokerTests
{
    [FactNeeding("sh")]
    public void Init_names_the_broker_and_the_cause_and_leaves_no_folder()
    {
        using var scratch = new Scratch();
        using var cluster = new MockCluster();
        cluster.Stop();
        using var init = Running.GaiaXm("init", scratch["work"], "--kafka", cluster.Address);
        Assert.Equal(1, init.Exit());
        Assert.Matches($"^error: .*{cluster.Address}.*unreachable.*$", init.Log);
        Assert.False(Directory.Exists(scratch["work"]));
    }
}
