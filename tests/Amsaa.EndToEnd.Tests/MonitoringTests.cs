using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Amsaa.EndToEnd.Tests;

/// <summary>The dashboards, alerts, runbook and table of metrics, against what a daemon really serves.</summary>
public sealed partial class MonitoringTests(SharedBroker broker)
{
    [Fact]
    public async Task Prometheus_has_data_for_every_panel_and_alert()
    {
        string program = Prometheus.Find();
        VirtualHost host = await broker.TakeAsync();
        await using var daemon = new ServedDaemon("--broker", host.Url);
        string keys = daemon.Folder.PathOf("keys.json");
        string auditorKey = await AddKeyAsync(keys, "auditor");
        await using var prometheus = new Prometheus(program, daemon.Url, auditorKey);
        string plannerKey = await AddKeyAsync(keys, "planner");
        await daemon.StartReadyAsync("--keys", keys);
        await prometheus.WaitUntilUpAsync();
        JsonNode[] rules = await prometheus.RulesAsync();
        string[] panels = [.. PanelQueries()];
        string[] selectors = [.. rules.Texts("query").SelectMany(SelectorsIn)];
        Assert.NotEmpty(panels);
        Assert.NotEmpty(selectors);

        await WorkUntilAllHaveDataAsync(daemon, plannerKey, prometheus, [.. panels, .. selectors]);

        Assert.Equal(rules.Texts("name").Order(), Names(AlertHeading(), Read("ops/runbook.md")));
        string ruleTests = Read("ops/prometheus/alerts.test.yml");
        foreach (JsonNode rule in rules)
        {
            string name = rule.Text("name");
            Assert.Equal($"ops/runbook.md#{name.ToLowerInvariant()}", rule["annotations"]!.Text("runbook"));
            Assert.Contains($"alertname=\"{name}\"", ruleTests, StringComparison.Ordinal);
        }

        Answer metrics = await SendAsync(auditorKey, HttpMethod.Get, daemon.Url + "/metrics");
        Assert.Equal(Names(ServedMetric(), metrics.Body), Names(DocumentedMetric(), Read("docs/operate.md")));
    }

    [Fact]
    public async Task A_parked_message_is_counted_until_it_is_discarded()
    {
        VirtualHost host = await broker.TakeAsync();
        await using ServedDaemon daemon = await host.ServeAsync();
        await using AmqpClient lab = await host.ConnectAsync();
        await daemon.WaitForMetricsAsync(ParkedCount(0));

        await lab.ReportAsync("not JSON");
        await daemon.WaitForMetricsAsync(ParkedCount(1));

        await lab.TakeAsync(AmqpClient.Parked);
        string served = await daemon.WaitForMetricsAsync(ParkedCount(0));
        Assert.Matches(Sample("amsaa_ready", "check=\"broker\"", 1), served);
        Assert.Matches(Sample("amsaa_heads_blocked", "", 0), served);

        static string ParkedCount(int count) => Sample("amsaa_queue_messages", "queue=\"parked\"", count);
    }

    [Fact]
    public async Task A_broker_that_is_away_and_heads_that_cannot_be_written_show()
    {
        using var noBroker = new ClosedPort();
        await using var daemon = new ServedDaemon("--broker", $"amqp://{noBroker.Address}", "--planner", "priority");
        await daemon.StartAsync("--heads", Path.Combine(daemon.Folder.Write("a-file", ""), "heads"));
        await daemon.Portfolio("watched").StartAsync(Samples.Portfolio());

        await daemon.WaitForMetricsAsync(Sample("amsaa_heads_blocked", "", 1));
        string served = await daemon.WaitForMetricsAsync(Sample("amsaa_ready", "check=\"broker\"", 0));

        Assert.Matches(Sample("amsaa_ready", "check=\"store\"", 1), served);
        Assert.DoesNotContain("amsaa_queue_messages{", served, StringComparison.Ordinal);
    }

    /// <summary>A rate needs work between two scrapes, so reports are sent until no query is without data.</summary>
    private static async Task WorkUntilAllHaveDataAsync(
        ServedDaemon daemon, string key, Prometheus prometheus, HashSet<string> withoutData)
    {
        string url = daemon.Portfolio("watched").Url;
        (await SendAsync(key, HttpMethod.Put, url, Samples.Portfolio(projects: 2))).Expect(HttpStatusCode.Created);
        int round = 0;
        await Eventually.HoldsAsync(
            async () =>
            {
                string type = round % 2 == 0 ? "lab-down" : "lab-up";
                string report = JsonSerializer.Serialize(new { type, reportId = $"r{round}", lab = "Lab 1" });
                round++;
                (await SendAsync(key, HttpMethod.Post, url + "/reports", report)).Expect(HttpStatusCode.OK);
                await Task.Delay(500);
                foreach (string query in withoutData.ToList())
                {
                    if (await prometheus.HasDataAsync(query))
                    {
                        withoutData.Remove(query);
                    }
                }

                return withoutData.Count == 0;
            },
            () => $"data for:\n{string.Join('\n', withoutData)}");
    }

    private static async Task<string> AddKeyAsync(string file, string role) =>
        (await AmsaaProcess.RunAsync("keys", "add", role, "--role", role, "--keys", file)).Output.Trim();

    private static Task<Answer> SendAsync(string key, HttpMethod method, string url, string? body = null) =>
        PortfolioClient.SendAsync(method, url, body, ("Authorization", $"Bearer {key}"));

    private static string Read(string file) => File.ReadAllText(Repository.PathOf(file));

    /// <summary>A regular expression for one line of the served metrics.</summary>
    private static string Sample(string metric, string label, int value) =>
        $@"(?m)^{metric}(\{{.*{label}.*\}})? {value}\b";

    private static IEnumerable<string> PanelQueries() =>
        from file in Directory.GetFiles(Repository.PathOf("ops/grafana/dashboards"))
        from panel in JsonNode.Parse(File.ReadAllText(file))!.Items("panels")
        where panel.Text("type") != "row"
        from query in panel.Items("targets").Texts("expr")
        select query
            .Replace("$__rate_interval", "1m", StringComparison.Ordinal)
            .Replace("$__range", "1h", StringComparison.Ordinal);

    /// <summary>
    /// Each metric in a query, with its labels. A label that is matched by a pattern picks out faults, which a sound
    /// daemon does not have, so that label need only exist.
    /// </summary>
    private static IEnumerable<string> SelectorsIn(string query)
    {
        MatchCollection selectors = Selector().Matches(NotSelectors().Replace(query, " "));
        return selectors.Select(selector => Pattern().Replace(selector.Value, "!=\"\""));
    }

    private static IEnumerable<string> Names(Regex pattern, string text) =>
        pattern.Matches(text).Select(match => match.Groups["name"].Value).Order();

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
