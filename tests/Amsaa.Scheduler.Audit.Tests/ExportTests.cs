using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Amsaa.Scheduler.Audit.Exporting;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Storage;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

[Collection(nameof(RecordedLog))]
public sealed class ExportTests(RecordedLog log) : RecordedLogTest(log)
{
    [Fact]
    public async Task Beside_a_running_daemon_an_export_is_what_the_API_gives_and_needs_no_store()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio(RecordedLog.Id);
        await portfolio.ActAsync("pause", new { reason = "Only in the write-ahead log" });

        Finished export = await AmsaaAsync("export");
        Finished document = await AmsaaAsync("export", "--json");
        File.WriteAllText(Beside("log.jsonl"), export.Output);
        await using ChildProcess replay = AmsaaProcess.Start("replay", "-", "--json");
        await replay.Input.BaseStream.WriteAsync(Encoding.UTF8.GetBytes(export.Output), Cancel);
        replay.Input.Close();
        Finished replayed = await replay.WaitForExitAsync();
        Finished verify = await AmsaaProcess.RunAsync("verify", Beside("log.jsonl"), "--redecide", "--json");
        Finished script = await DocumentedScript.RunAsync(Beside("log.jsonl"));

        string[] events = RawItems(JsonElement.Parse((await portfolio.GetAsync("/events")).Body));
        Assert.Equal(events, export.Output.TrimEnd().Split('\n'));
        Assert.Equal(events, RawItems(JsonElement.Parse(document.Output).GetProperty("events")));
        Assert.Equal((await portfolio.StateAsync()).ToJsonString(), JsonNode.Parse(replayed.Output)!.ToJsonString());
        JsonNode verdict = JsonNode.Parse(verify.Output)!;
        Assert.StartsWith("passed", verdict.Text("result"));
        Assert.Equal($"{events.Length} events are whole. The last hash is {verdict.Text("hash")}.\n", script.Output);
    }

    [Fact]
    public async Task A_read_only_copy_is_read_and_not_changed()
    {
        byte[] before = File.ReadAllBytes(StorePath);
        File.SetAttributes(StorePath, FileAttributes.ReadOnly);

        Finished[] runs =
            [await AmsaaAsync("replay"), await AmsaaAsync("verify", "--redecide"), await AmsaaAsync("export")];

        File.SetAttributes(StorePath, FileAttributes.Normal);
        Assert.All(runs, run => Assert.Equal(0, run.ExitCode));
        Assert.Equal(before, File.ReadAllBytes(StorePath));
    }

    [Theory]
    [InlineData("amsaa.db")]
    [InlineData("amsaa.db-journal")]
    [InlineData("link.jsonl")]
    public async Task No_name_leads_an_export_into_the_store(string name)
    {
        byte[] before = File.ReadAllBytes(StorePath);
        File.CreateSymbolicLink(Beside("link.jsonl"), StorePath);

        Assert.Equal(2, (await AmsaaAsync("export", "-o", Beside(name))).ExitCode);
        Assert.Equal(before, File.ReadAllBytes(StorePath));
    }

    [Fact]
    public async Task No_cell_can_run_as_a_formula_whichever_separator_a_spreadsheet_takes()
    {
        await AmsaaAsync("export", "-o", Beside("log.csv"));

        string[] rows = File.ReadAllLines(Beside("log.csv"));
        Assert.Equal((await EventsAsync()).Count + 1, rows.Length);
        string held = Assert.Single(rows, row => row.Contains("project-held"));
        Assert.Contains(",\"'=HYPERLINK(\"\"x\"\");'+1 <script>", held);
        IEnumerable<string> cells = rows.SelectMany(row => row.Split(',', ';', '\t'));
        Assert.All(cells, cell => Assert.DoesNotMatch("^[\" ]*[=+@-]", cell));
    }

    [Fact]
    public async Task The_page_keeps_what_people_wrote_as_text_and_says_first_that_a_log_is_damaged()
    {
        StoreFile.Run(StorePath, "UPDATE events SET hash = '<img>', type = '<b>' WHERE version = 12");

        Finished export = await AmsaaAsync("export", "--format", "html");

        Assert.Equal(1, export.ExitCode);
        Assert.Contains("&lt;script&gt;alert(1)&lt;/script&gt;\\u001B", export.Output);
        Assert.DoesNotMatch("<(script|img|b|a|link)\\b", export.Output);
        Assert.Matches("(?s)^((?!<table).)*damaged at version 12", export.Output);
        Assert.Equal((await EventsAsync()).Count - 11, Regex.Count(export.Output, "<strong>not proven"));
    }

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", " \r\n\r\n")]
    [InlineData("utf-32", "\n")]
    public async Task A_copy_saved_in_another_way_reads_the_same(string encoding, string lineEnd)
    {
        List<StoredEvent> events = await EventsAsync();
        events[0] = events[0] with { Data = $"{{\"long\":\"{new string('ö', 200_000)}\"}}" };
        string text = "\uFEFF" + string.Join(lineEnd, events.Select(LineOf));

        Assert.Equal(events, Read(Encoding.GetEncoding(encoding).GetBytes(text)).Select(row => row.Event));
    }

    [Theory]
    [InlineData("\"hash\"", "\"hush\"", "it has no hash")]
    [InlineData("\"version\":2", "\"version\":\"2\"", "its version is not a whole number")]
    [InlineData("\"version\":2", "\"version\":2,\"approved\":true", "it has an extra or repeated field")]
    [InlineData("\"recordedAt\":\"", "\"recordedAt\":\" ", "its recordedAt is not in the form")]
    [InlineData("\"daemon\"", "\"\\ud800\"", "it has an escape that is not a whole character")]
    [InlineData("\"}", "\"", "it is not one whole JSON object")]
    public async Task A_line_that_is_not_an_event_is_named_with_its_cause(string old, string replacement, string cause)
    {
        List<StoredEvent> events = await EventsAsync();
        string text = $"{LineOf(events[0])}\r\n\r\n{LineOf(events[1]).Replace(old, replacement)}\r\n";

        Assert.StartsWith($"line 3 is not an event: {cause}", Read(Encoding.UTF8.GetBytes(text)).Last().Fault);
    }

    private static string[] RawItems(JsonElement list) => [.. list.EnumerateArray().Select(item => item.GetRawText())];

    private static IEnumerable<LogRow> Read(byte[] file) => ExportLines.Read(new MemoryStream(file));

    private static string LineOf(StoredEvent stored) =>
        JsonSerializer.Serialize(ExportLines.ViewOf(stored), WireJson.Options);
}
