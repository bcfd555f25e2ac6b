using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Storage;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

[Collection(nameof(LivedLog))]
public sealed class HeadsTests(LivedLog log) : LivedLogTest(log)
{
    private string Heads => StorePath + ".heads";

    [Fact]
    public async Task Heads_are_signed_as_openssl_checks_them_and_a_daemon_does_not_vouch_for_a_cut_log()
    {
        await MakeKeysAsync("heads");
        await using (ChildProcess serve = await ServeAsync("--signing-key", Beside("heads.key")))
        {
            await serve.WaitUntilAsync("a head", () => File.Exists(Heads));
            Assert.Equal(0, (await AmsaaAsync("verify", "--public-key", Beside("heads.pub"))).ExitCode);
            var portfolio = new PortfolioClient(serve.Output.Split()[2], LivedLog.Id);
            (await portfolio.ActAsync("pause", new { reason = "Just before the stop" })).Expect(HttpStatusCode.OK);
            Assert.Equal(0, (await serve.TerminateAsync()).ExitCode);
        }

        JsonNode head = JsonNode.Parse(File.ReadLines(Heads).Last())!;
        StoredEvent last = (await Forger.ReadAsync(StorePath))[^1];
        File.WriteAllText(Beside("text"), $"amsaa-head {last.Version} {last.Hash} {head.Text("publishedAt")} {LivedLog.Id}");
        File.WriteAllBytes(Beside("signature"), Convert.FromBase64String(head.Text("signature")));
        Assert.Equal("Verified OK\n", (await Tool.RunAsync("openssl", "dgst", "-sha256", "-verify", Beside("heads.pub"), "-signature", Beside("signature"), Beside("text"))).Output);

        string published = File.ReadAllText(Heads);
        StoreFile.Run(StorePath, "DELETE FROM events WHERE version > 9");
        await using (ChildProcess again = await ServeAsync("--signing-key", Beside("heads.key")))
        {
            await again.WaitForTextAsync($"was cut, rewritten or removed after its version {last.Version} was published");
            await again.TerminateAsync();
        }

        Assert.Equal(published, File.ReadAllText(Heads));
        await AssertFailsAsync("is cut off from version");
    }

    [Fact]
    public async Task A_cut_tail_a_rewritten_log_and_a_removed_one_are_each_found()
    {
        List<StoredEvent> events = await PublishAsync(null, 3, 12);

        StoreFile.Run(StorePath, "DELETE FROM events WHERE version > 11");
        await AssertFailsAsync("cut off from version 12: line 2 of");

        await Forger.RewriteAsync(StorePath, events.Select(stored => stored.Type == "project-held" ? stored with { Actor = "http:Finance" } : stored));
        await AssertFailsAsync("rewritten somewhere from version 4 to 12");

        StoreFile.Run(StorePath, "DELETE FROM events");
        await AssertFailsAsync("The whole log is missing");

        File.Delete(StorePath);
        await AssertFailsAsync("The whole log is missing");
    }

    [Fact]
    public async Task With_a_public_key_every_head_must_have_its_signature()
    {
        await MakeKeysAsync("heads");
        await MakeKeysAsync("other");
        string[] key = ["--public-key", Beside("heads.pub")];

        await PublishAsync("heads", 3, 12);
        Assert.Contains("Up to version 12, it matches the signed heads", (await AmsaaAsync("verify", key)).Output);

        File.WriteAllText(Heads, File.ReadAllText(Heads).Replace("\"version\":12", "\"version\":11"));
        await AssertFailsAsync("line 2 of " + Heads + ", was not signed by this key, or was changed", key);

        await PublishAsync("other", 3);
        await AssertFailsAsync("was not signed by this key", key);

        await PublishAsync(null, 3);
        await AssertFailsAsync("has no signature", key);

        File.WriteAllText(Heads, "");
        await AssertFailsAsync("has no well-signed head", key);

        Finished serve = await AmsaaProcess.RunAsync("serve", "--store", $"sqlite:{StorePath}", "--signing-key", Beside("heads.pub"));
        Assert.Equal(2, serve.ExitCode);
        Assert.Contains("is not an EC private key", serve.Error);
    }

    [Fact]
    public async Task A_daemon_that_cannot_publish_goes_on_and_catches_up_past_a_torn_line()
    {
        Directory.CreateDirectory(Heads);
        await using ChildProcess serve = await ServeAsync();
        await serve.WaitForTextAsync("Heads are not being published");
        (await new PortfolioClient(serve.Output.Split()[2], LivedLog.Id).ActAsync("pause", new { reason = "It still works" })).Expect(HttpStatusCode.OK);

        File.WriteAllText(Beside("torn"), "{\"portfolio\":\"Gr");
        Directory.Delete(Heads);
        File.Move(Beside("torn"), Heads, overwrite: true);
        (await new PortfolioClient(serve.Output.Split()[2], LivedLog.Id).ActAsync("resume", new { reason = "Go on" })).Expect(HttpStatusCode.OK);
        await serve.TerminateAsync();

        Finished verify = await AssertFailsAsync("Line 1 of " + Heads + " is not a head: it is not one whole JSON object");
        Assert.Contains($"Up to version {(await Forger.ReadAsync(StorePath)).Count}, it matches", verify.Output);
    }

    [Fact]
    public async Task Heads_that_Windows_saved_read_the_same_and_another_file_is_neither_believed_nor_written()
    {
        await PublishAsync(null, 3, 12);
        File.WriteAllText(Heads, File.ReadAllText(Heads).Replace("\n", "\r\n"), Encoding.Unicode);
        Assert.Contains("Up to version 12, it matches", (await AmsaaAsync("verify")).Output);

        File.WriteAllText(Heads, "\n{\"name\": \"discovery\"}\n");
        await (await HostedDaemon.StartAsync(HostedDaemon.SettingsFor(StorePath) with { Heads = new HeadSettings(Heads) })).DisposeAsync();

        Assert.Equal("\n{\"name\": \"discovery\"}\n", File.ReadAllText(Heads));
        Finished verify = await AmsaaAsync("verify");
        Assert.Equal(2, verify.ExitCode);
        Assert.Contains("line 2 is not a head: it has no portfolio", verify.Error);
    }

    private async Task<ChildProcess> ServeAsync(params string[] options)
    {
        ChildProcess serve = AmsaaProcess.Start(["serve", "--urls", "http://127.0.0.1:0", "--store", $"sqlite:{StorePath}", "--planner", "priority", .. options]);
        await serve.WaitForTextAsync($"Heads go to {Heads}");
        return serve;
    }

    private async Task MakeKeysAsync(string name)
    {
        await Tool.RunAsync("openssl", "genpkey", "-algorithm", "EC", "-pkeyopt", "ec_paramgen_curve:P-256", "-out", Beside($"{name}.key"));
        await Tool.RunAsync("openssl", "pkey", "-in", Beside($"{name}.key"), "-pubout", "-out", Beside($"{name}.pub"));
    }

    private async Task<List<StoredEvent>> PublishAsync(string? key, params int[] versions)
    {
        List<StoredEvent> events = await Forger.ReadAsync(StorePath);
        IEnumerable<PublishedHead> heads = versions.Select(version => new PublishedHead(LivedLog.Id, version, events[version - 1].Hash, StoredTime.Write(events[version - 1].RecordedAt)));
        File.WriteAllText(Heads, string.Concat(heads.Select(head => (key is null ? head : HeadKey.Load(Beside($"{key}.key"), toSign: true).Sign(head)).Line())));
        return events;
    }

    private async Task<Finished> AssertFailsAsync(string message, params string[] options)
    {
        Finished verify = await AmsaaAsync("verify", options);
        Assert.Contains(message, verify.Output + verify.Error);
        Assert.Equal(1, verify.ExitCode);
        return verify;
    }
}
