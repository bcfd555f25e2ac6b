using System.Security.Cryptography;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;

namespace Amsaa.EndToEnd.Tests.LabLife;

[Collection<SharedBroker>]
public sealed class LabLifeTests(BrokerFixture brokers)
{
    private static readonly JsonSerializerOptions Readable = new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    [Fact]
    public async Task A_portfolio_lives_through_every_report_and_action_and_its_log_satisfies_an_inspector()
    {
        IBroker broker = await brokers.GetAsync();
        await broker.ClearAsync();
        await using var daemon = new ServedDaemon("--broker", broker.Url, "--deadline", "100ms");
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        daemon.Environment["AMSAA_SIGNINGKEY"] = daemon.Folder.Write("heads.key", key.ExportPkcs8PrivateKeyPem());
        string publicKey = daemon.Folder.Write("heads.pub", key.ExportSubjectPublicKeyInfoPem() + "\n");
        await daemon.StartAsync();
        await daemon.WaitForReadinessAsync();
        await using AmqpClient labs = await AmqpClient.ConnectAsync(broker);
        var site = new Site(daemon, labs);
        var ledger = new Ledger();
        var story = new Chapters(daemon, site, ledger);

        Func<Task>[] chapters =
        [
            story.StartFromTodayAsync,
            story.APlannerAnswersProposalsAsync,
            story.ReportsComeLateAndOutOfOrderAsync,
            story.ANewMoleculeArrivesAsync,
            story.TheDaemonIsKilledAsync,
            story.AContractorIsSlowAsync,
            story.LabsDeclineAndBreakDownAsync,
            story.ADirectorOverrulesThePlanAsync,
            story.MistakesArePutRightAsync,
            story.AReportForTheNextPortfolioIsParkedAsync,
            story.ThePortfolioIsArchivedAsync,
        ];
        foreach (Func<Task> chapter in chapters)
        {
            TestContext.Current.TestOutputHelper?.WriteLine(chapter.Method.Name);
            await chapter();
            ledger.AssertAgreesWith(site.State);
        }

        JsonNode[] events = await site.Portfolio.EventsAsync();
        Assert.Equal(EventJson.Types.Keys.Order(), events.Select(stored => stored.Text("type")).Distinct().Order());
        await daemon.AssertReplayAgreesAsync(Pipeline.Id);
        Assert.Equal(0, (await daemon.Process.TerminateAsync()).ExitCode);
        KeepIfAsked(daemon.StorePath, publicKey, site.State);

        var inspection = new Inspection(daemon, publicKey, site.State);
        await inspection.TheHistoryTellsTheStoryAsync();
        await inspection.EveryDecisionIsGenuineAsync(events.Count(stored => stored.Text("type") == "decision-made"));
        await inspection.AnExportStandsAloneAsync();
    }

    /// <summary>This is how a stored fixture is made. It never replaces one.</summary>
    private static void KeepIfAsked(string store, string publicKey, JsonNode shown)
    {
        if (Environment.GetEnvironmentVariable("AMSAA_TEST_KEEP_STORY") is [_, ..] name)
        {
            File.Copy(store, name + ".db");
            File.Copy(store + ".heads", name + ".heads");
            File.Copy(publicKey, name + ".pub");
            File.WriteAllText(name + ".json", shown.ToJsonString(Readable) + "\n");
        }
    }
}
