using System.CommandLine;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

internal sealed class RestoreCommand : Verb
{
    private readonly Argument<string> work;
    private readonly Option<string> dump;
    private readonly BrokerOptions storage;

    public RestoreCommand()
        : base(
            "restore",
            "Make a workspace from a dump, on the embedded log or on Kafka.",
            "gaia-xm restore work --from backup",
            "gaia-xm restore work --from backup --kafka broker:9092 --name survey")
    {
        work = HasWorkspace();
        dump = HasText("--from", "DIR", "What `gaia-xm dump` wrote.", required: true);
        storage = new(this);
    }

    public override void Run(Call call)
    {
        string folder = call.Get(work);
        var status = Dump.Restore(call.Get(dump)!, folder, storage.Read(call, folder), call.Job);
        call.Say($"Restored {DumpCommand.Describe(status)} in workspace {folder}.");
    }
}
