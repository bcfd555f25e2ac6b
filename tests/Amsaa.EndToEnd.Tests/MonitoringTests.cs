using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;

namespace Amsaa.EndToEnd.Tests;

/// <summary>The dashboards, alerts, runbook and table of metrics, against what a daemon really serves.</summary>
[Collection<SharedBroker>]
public sealed partial class MonitoringTests(BrokerFixture brokers)
{
    [Fact]
    public async Task Prometheus_has_data_for_every_panel_and_alert()
    {
        string program = Prometheus.Find();
        IBroker broker = await brokers.GetAsync();
        await using var daemon = new ServedDaemon("--broker", broker.Url);
        string keys = daemon.Folder.PathOf("keys.json"), watcher = await AddKeyAsync(keys, "auditor");
        await using var prometheus = new Prometheus(program, daemon.Url, watcher);
        (string, string) planner = ("Authorization", $"Bearer {await AddKeyAsync(keys, "planner")}");
        await daemon.StartAsync("--keys", keys);
        await daemon.WaitForReadinessAsync();
        await prometheus.WaitUntilUpAsync();
        JsonNode[] rules = [.. (await prometheus.GetAsync("rules"))["groups"]!.AsArray().SelectMany(group => group!["rules"]!.AsArray())!];
        string[] panels = [.. PanelQueries()], selectors = [.. rules.SelectMany(rule => SelectorsIn(rule.Text("query")))];
        Assert.NotEmpty(panels);
        Assert.NotEmpty(selectors);

        // A rate needs work between two scrapes, so the work goes on until all is there.
        HashSet<string> empty = [.. panels, .. selectors];
        string url = daemon.Portfolio("watched").Url;
        (await PortfolioClient.SendAsync(HttpMethod.Put, url, Samples.Portfolio(projects: 2), planner)).Expect(HttpStatusCode.Created);
        int round = 0;
        await Eventually.HoldsAsync(
            async () =>
            {
                var report = new { type = round % 2 == 0 ? "lab-down" : "lab-up", reportId = $"r{round++}", lab = "Lab 1" };
                (await PortfolioClient.SendAsync(HttpMethod.Post, url + "/reports", JsonSerializer.Serialize(report), planner)).Expect(HttpStatusCode.OK);
                await Task.Delay(500);
                foreach (string query in empty.ToList())
                {
                    _ = await prometheus.HasDataAsync(query) && empty.Remove(query);
                }

                return empty.Count == 0;
            },
            () => $"data for:\n{string.Join('\n', empty)}");

        string runbook = File.ReadAllText(Repository.PathOf("ops/runbook.md"));
        string tests = File.ReadAllText(Repository.PathOf("ops/prometheus/alerts.test.yml"));
        Assert.Equal(rules.Select(rule => rule.Text("name")).Order(), Names(AlertHeading(), runbook));
        Assert.All(rules, rule => Assert.Equal($"ops/runbook.md#{rule.Text("name").ToLowerInvariant()}", rule["annotations"]!.Text("runbook")));
        Assert.All(rules, rule => Assert.Contains($"alertname=\"{rule.Text("name")}\"", tests, StringComparison.Ordinal));

        string served = await ScrapeAsync(daemon, ("Authorization", $"Bearer {watcher}"));
        Assert.Equal(Names(ServedMetric(), served), Names(DocumentedMetric(), File.ReadAllText(Repository.PathOf("docs/operate.md"))));
    }

    [Fact]
    public async Task A_parked_message_is_counted_until_it_is_discarded()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        await WaitForAsync(daemon, "amsaa_queue_messages", "queue=\"parked\"", 0);

        await lab.ReportAsync("not JSON");
        await WaitForAsync(daemon, "amsaa_queue_messages", "queue=\"parked\"", 1);

        await lab.TakeAsync(AmqpClient.Parked);
        string served = await WaitForAsync(daemon, "amsaa_queue_messages", "queue=\"parked\"", 0);
        Assert.Matches(Sample("amsaa_ready", "check=\"broker\"", 1), served);
        Assert.Matches(Sample("amsaa_heads_blocked", "", 0), served);
    }

    [Fact]
    public async Task A_broker_that_is_away_and_heads_that_cannot_be_written_show()
    {
        await using var daemon = new ServedDaemon("--broker", $"amqp://127.0.0.1:{Loopback.FreePort()}", "--planner", "priority");
        await daemon.StartAsync("--heads", Path.Combine(daemon.Folder.Write("a-file", ""), "heads"));
        await daemon.Portfolio("watched").StartAsync(Samples.Portfolio());

        await WaitForAsync(daemon, "amsaa_heads_blocked", "", 1);
        string served = await WaitForAsync(daemon, "amsaa_ready", "check=\"broker\"", 0);

        Assert.Matches(Sample("amsaa_ready", "check=\"store\"", 1), served);
        Assert.DoesNotContain("amsaa_queue_messages{", served, StringComparison.Ordinal);
    }

    private static async Task<string> AddKeyAsync(string file, string role) => (await AmsaaProcess.RunAsync("keys", "add", role, "--role", role, "--keys", file)).Output.Trim();

    private static async Task<string> ScrapeAsync(ServedDaemon daemon, params (string, string)[] headers) =>
        (await PortfolioClient.SendAsync(HttpMethod.Get, daemon.Url + "/metrics", null, headers)).Body;

    private static async Task<string> WaitForAsync(ServedDaemon daemon, string metric, string label, int value)
    {
        string served = "";
        await Eventually.HoldsAsync(async () => Regex.IsMatch(served = await ScrapeAsync(daemon), Sample(metric, label, value)), () => $"{metric} {label} to be {value}:\n{served}");
        return served;
    }

    private static string Sample(string metric, string label, int value) => $@"(?m)^{metric}(\{{.*{label}.*\}})? {value}\b";

    private static IEnumerable<string> PanelQueries() =>
        from file in Directory.GetFiles(Repository.PathOf("ops/grafana/dashboards"))
        from panel in JsonNode.Parse(File.ReadAllText(file))!["panels"]!.AsArray()
        where panel.Text("type") != "row"
        from target in panel["targets"]!.AsArray()
        select target.Text("expr").Replace("$__rate_interval", "1m", StringComparison.Ordinal).Replace("$__range", "1h", StringComparison.Ordinal);

    /// <summary>Each metric with its labels. A pattern picks out faults, which a sound daemon has none of, so its label need only exist.</summary>
    private static IEnumerable<string> SelectorsIn(string query) =>
        Selector().Matches(NotSelectors().Replace(query, " ")).Select(selector => Pattern().Replace(selector.Value, "!=\"\""));

    private static IEnumerable<string> Names(Regex pattern, string text) => pattern.Matches(text).Select(match => match.Groups["name"].Value).Order();

    // Lists of labels, ranges, functions and operators.
    [GeneratedRegex(@"\b(by|on|without|ignoring) \([^)]*\)|\[\w+\]|\b\w+(?=\(| by )|\b(and|or|unless|bool)\b")]
    private static partial Regex NotSelectors();

    [GeneratedRegex(@"\b[a-z_][\w:]*(\{[^}]*\})?")]
    private static partial Regex Selector();

    [GeneratedRegex("=~\"[^\"]*\"")]
    private static partial Regex Pattern();

    [GeneratedRegex(@"(?m)^### (?<name>Amsaa\w+)$")]
    private static partial Regex AlertHeading();

    [GeneratedRegex(@"(?m)^# TYPE (?<name>amsaa_\w+) ")]
    private static partial Regex ServedMetric();

    [GeneratedRegex(@"(?m)^\| `(?<name>amsaa_\w+)` \|")]
    private static partial Regex DocumentedMetric();
}
