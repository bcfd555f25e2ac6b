using System.Security.Cryptography;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.EndToEnd.Tests.LabLife;

public sealed class LabLifeTests(SharedBroker broker)
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    [Fact]
    public async Task A_portfolio_lives_through_every_report_and_action_and_its_log_satisfies_an_inspector()
    {
        VirtualHost host = await broker.TakeAsync();
        await using var daemon = new ServedDaemon("--broker", host.Url, "--deadline", "100ms");
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        daemon.Environment["AMSAA_SIGNINGKEY"] = daemon.Folder.Write("heads.key", key.ExportPkcs8PrivateKeyPem());
        string publicKey = daemon.Folder.Write("heads.pub", key.ExportSubjectPublicKeyInfoPem() + "\n");
        await daemon.StartReadyAsync();
        await using AmqpClient labs = await host.ConnectAsync();
        var driver = new PortfolioDriver(daemon, labs);
        var books = new ExpectedBooks();
        var story = new Chapters(daemon, driver, books);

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
            books.AssertAgreesWith(driver.State);
        }

        JsonNode[] events = await driver.Portfolio.EventsAsync();
        Assert.Equal(EventJson.Types.Keys.Order(), events.Texts("type").Distinct().Order());
        await daemon.AssertReplayAgreesAsync(Pipeline.Id);
        Assert.Equal(0, (await daemon.Process.TerminateAsync()).ExitCode);
        KeepIfAsked(daemon.StorePath, publicKey, driver.State);

        var audit = new AuditChecks(daemon, publicKey, driver.State);
        await audit.TheHistoryTellsTheStoryAsync();
        await audit.EveryDecisionIsGenuineAsync(events.Count(stored => stored.Text("type") == "decision-made"));
        await audit.AnExportStandsAloneAsync();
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
