using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Cli;

internal sealed class InitCommand : Verb
{
    private readonly Argument<string> work;
    private readonly CycleOptions cycle;
    private readonly BrokerOptions storage;

    public InitCommand()
        : base(
            "init",
            "Make a workspace, or join one that a Kafka broker already has.",
            "gaia-xm init work --catalogue gaia.csv",
            "gaia-xm init work --kafka broker:9092 --name survey --kafka-config client.properties")
    {
        work = HasWorkspace();
        cycle = new(this);
        storage = new(this);
    }

    public override void Run(Call call)
    {
        string folder = call.Get(work);
        var (request, broker) = (cycle.Read(call), storage.Read(call, folder));
        bool existed = Directory.Exists(folder), wasWorkspace = Workspace.Exists(folder);
        try
        {
            using var workspace = Workspace.Create(folder, broker, beforeTopics: () => Rehearse(request, folder, call));
            foreach (string warning in (workspace.Ledger.Transport as KafkaTransport)?.Warnings ?? [])
            {
                call.Terminal.Warn(warning);
            }

            if (workspace.Ledger.Cycles.Count == 0 && OpenFirstCycle(request, workspace, call) is { } opened)
            {
                call.Say($"Made workspace {folder}, "
                    + $"with cycle '{opened.Name}' and {opened.Opened.CatalogueSources:N0} catalogue sources.");
            }
            else if (broker is null)
            {
                throw new InputException(
                    $"{folder} is already a workspace. For another catalogue or other settings, use `gaia-xm replay`.");
            }
            else
            {
                if (request.AsksForAnything)
                {
                    call.Terminal.Warn("The workspace has its catalogue and settings already, so those given here are not used. "
                        + "`gaia-xm replay` changes them.");
                }

                call.Say($"Joined workspace '{broker.Name}' on {broker.Brokers}.");
            }
        }
        catch when (!wasWorkspace)
        {
            Workspace.Delete(folder, keepFolder: existed);
            throw;
        }
    }

    /// <summary>
    /// Opens the cycle on an embedded log that is then deleted, so that a bad catalogue or setting is refused before there are
    /// topics: few users may delete those, and another worker may have joined them.
    /// </summary>
    private static void Rehearse(CycleRequest request, string folder, Call call)
    {
        string trial = Path.Combine(folder, "trial");
        try
        {
            Workspace.Delete(trial, keepFolder: false);
            using var workspace = Workspace.Create(trial, kafka: null);
            request.Open(workspace.Ledger, call.In(workspace) with { Warn = _ => { }, Report = _ => { } });
        }
        finally
        {
            Workspace.Delete(trial, keepFolder: false);
        }
    }

    /// <summary>Null if another worker, started at the same moment, was first.</summary>
    private static Cycle? OpenFirstCycle(CycleRequest request, Workspace workspace, Call call)
    {
        try
        {
            return request.Open(workspace.Ledger, call.In(workspace));
        }
        catch (Exception error) when (error is InputException or EngineException && workspace.Ledger.Cycles.Count > 0)
        {
            return null;
        }
    }
}
