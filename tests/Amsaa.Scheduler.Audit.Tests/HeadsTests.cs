using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Storage;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

[Collection(nameof(RecordedLog))]
public sealed class HeadsTests(RecordedLog log) : RecordedLogTest(log)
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
            await ActAsync(serve, "pause");
            Assert.Equal(0, (await serve.TerminateAsync()).ExitCode);
        }

        JsonNode head = JsonNode.Parse(File.ReadLines(Heads).Last())!;
        StoredEvent last = (await EventsAsync())[^1];
        string signed = $"amsaa-head {last.Version} {last.Hash} {head.Text("publishedAt")} {RecordedLog.Id}";
        Assert.Equal("Verified OK\n", await CheckWithOpensslAsync(signed, head.Text("signature")));

        string published = File.ReadAllText(Heads);
        StoreFile.Run(StorePath, "DELETE FROM events WHERE version > 9");
        await using (ChildProcess again = await ServeAsync("--signing-key", Beside("heads.key")))
        {
            await again.WaitForTextAsync($"cut, rewritten or removed after its version {last.Version} was published");
            await again.TerminateAsync();
        }

        Assert.Equal(published, File.ReadAllText(Heads));
        await AssertFindsAsync("is cut off from version");
    }

    [Fact]
    public async Task A_cut_tail_a_rewritten_log_and_a_removed_one_are_each_found()
    {
        List<StoredEvent> events = await PublishAsync(null, 3, 12);

        StoreFile.Run(StorePath, "DELETE FROM events WHERE version > 11");
        await AssertFindsAsync("cut off from version 12: line 2 of");

        int held = events.FindIndex(stored => stored.Type == "project-held");
        events[held] = events[held] with { Actor = "http:Finance" };
        await Forger.RewriteAsync(StorePath, events);
        await AssertFindsAsync("rewritten somewhere from version 4 to 12");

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
        var publicKey = HeadKey.Load(Beside("heads.pub"), toSign: false);

        await PublishAsync("heads", 3, 12);
        Assert.Contains("Up to version 12, it matches the signed heads", (await AmsaaAsync("verify", key)).Output);

        File.WriteAllText(Heads, File.ReadAllText(Heads).Replace("\"version\":12", "\"version\":11"));
        await AssertFailsAsync("line 2 of " + Heads + ", was not signed by this key, or was changed", key);

        await PublishAsync("other", 3);
        await AssertFindsAsync("was not signed by this key", publicKey);

        await PublishAsync(null, 3);
        await AssertFindsAsync("has no signature", publicKey);

        File.WriteAllText(Heads, "");
        await AssertFailsAsync("has no well-signed head", key);

        Finished serve =
            await AmsaaProcess.RunAsync("serve", "--store", Store, "--signing-key", Beside("heads.pub"));
        Assert.Equal(2, serve.ExitCode);
        Assert.Contains("is not an EC private key", serve.Error);
    }

    [Fact]
    public async Task A_daemon_that_cannot_publish_goes_on_and_catches_up_past_a_torn_line()
    {
        Directory.CreateDirectory(Heads);
        await using ChildProcess serve = await ServeAsync();
        await serve.WaitForTextAsync("Heads are not being published");
        await ActAsync(serve, "pause");

        File.WriteAllText(Beside("torn"), "{\"portfolio\":\"Gr");
        Directory.Delete(Heads);
        File.Move(Beside("torn"), Heads, overwrite: true);
        await ActAsync(serve, "resume");
        await serve.TerminateAsync();

        Finished verify = await AssertFailsAsync($"Line 1 of {Heads} is not a head: it is not one whole JSON object");
        Assert.Contains($"Up to version {(await EventsAsync()).Count}, it matches", verify.Output);
    }

    [Fact]
    public async Task Heads_that_Windows_saved_read_the_same_and_another_file_is_neither_believed_nor_written()
    {
        await PublishAsync(null, 3, 12);
        File.WriteAllText(Heads, File.ReadAllText(Heads).Replace("\n", "\r\n"), Encoding.Unicode);
        Assert.Equal(12, (await VerifyAsync(heads: Heads)).Heads!.MatchedUpTo);

        File.WriteAllText(Heads, "\n{\"name\": \"discovery\"}\n");
        DaemonSettings settings = HostedDaemon.SettingsFor(StorePath) with { Heads = new HeadSettings(Heads) };
        await (await HostedDaemon.StartAsync(settings)).DisposeAsync();

        Assert.Equal("\n{\"name\": \"discovery\"}\n", File.ReadAllText(Heads));
        Finished verify = await AmsaaAsync("verify");
        Assert.Equal(2, verify.ExitCode);
        Assert.Contains("line 2 is not a head: it has no portfolio", verify.Error);
    }

    private static async Task ActAsync(ChildProcess serve, string action)
    {
        var portfolio = new PortfolioClient(serve.Output.Split()[2], RecordedLog.Id);
        (await portfolio.ActAsync(action, new { reason = "Because" })).Expect(HttpStatusCode.OK);
    }

    private async Task<ChildProcess> ServeAsync(params string[] options)
    {
        ChildProcess serve = AmsaaProcess.Start(
            ["serve", "--urls", "http://127.0.0.1:0", "--store", Store, "--planner", "priority", .. options]);
        await serve.WaitForTextAsync($"Heads go to {Heads}");
        return serve;
    }

    private async Task MakeKeysAsync(string name)
    {
        string key = Beside($"{name}.key");
        await SystemTool.RunAsync(
            "openssl", "genpkey", "-algorithm", "EC", "-pkeyopt", "ec_paramgen_curve:P-256", "-out", key);
        await SystemTool.RunAsync("openssl", "pkey", "-in", key, "-pubout", "-out", Beside($"{name}.pub"));
    }

    private async Task<string> CheckWithOpensslAsync(string text, string signature)
    {
        File.WriteAllText(Beside("text"), text);
        File.WriteAllBytes(Beside("sig"), Convert.FromBase64String(signature));
        Finished openssl = await SystemTool.RunAsync(
            "openssl", "dgst", "-sha256", "-verify", Beside("heads.pub"), "-signature", Beside("sig"), Beside("text"));
        return openssl.Output;
    }

    /// <summary>Replaces the file with the heads of those versions, signed by the key of that name, if any.</summary>
    private async Task<List<StoredEvent>> PublishAsync(string? keyName, params int[] versions)
    {
        List<StoredEvent> events = await EventsAsync();
        HeadKey? key = keyName is null ? null : HeadKey.Load(Beside($"{keyName}.key"), toSign: true);
        File.WriteAllText(Heads, string.Concat(versions.Select(version => LineFor(events[version - 1]))));
        return events;

        string LineFor(StoredEvent last)
        {
            var head = new PublishedHead(last.Portfolio, last.Version, last.Hash, StoredTime.Write(last.RecordedAt));
            return (key?.Sign(head) ?? head).Line();
        }
    }

    private async Task AssertFindsAsync(string message, HeadKey? key = null)
    {
        Verdict verdict = await VerifyAsync(heads: Heads, key: key);
        Assert.Equal(VerdictResult.Failed, verdict.Result);
        Assert.Contains(verdict.Failures, failure => failure.Reason.Contains(message));
    }

    /// <summary>Through the command line, which also has to find the heads and choose the exit code.</summary>
    private async Task<Finished> AssertFailsAsync(string message, params string[] options)
    {
        Finished verify = await AmsaaAsync("verify", options);
        Assert.Contains(message, verify.Output + verify.Error);
        Assert.Equal(1, verify.ExitCode);
        return verify;
    }
}
