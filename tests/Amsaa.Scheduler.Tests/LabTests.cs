using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Tests;

public sealed class LabTests(BrokerFixture fixture) : IClassFixture<BrokerFixture>, IDisposable
{
    private const string Reports = "amsaa.reports";
    private const string Rejection = """{"type":"report-rejected","reportId":"R-1","reason":"Too \u001blate."}""";

    private readonly ScratchFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Labs_that_start_before_the_daemon_take_a_portfolio_to_its_end()
    {
        IBroker broker = await fixture.GetAsync();
        string file = Portfolio("early");
        await using ChildProcess labs = AmsaaProcess.Start("lab", file, "--broker", broker.Url, "--json");
        await labs.WaitForTextAsync("lab-1: waiting for the daemon to declare amsaa.commands.early.lab-1");

        Assert.Equal(["succeeded", "succeeded"], await ServeToTheEndAsync(broker, file, "early"));

        await labs.WaitUntilAsync("both reports", () => Regex.Count(labs.Error, "finished") == 2);
        Assert.Equal(2, (await labs.InterruptAsync()).Json().Number("reports"));
    }

    [Fact]
    public async Task Work_that_was_running_at_the_start_is_finished_and_followed_on_from()
    {
        IBroker broker = await fixture.GetAsync();
        string file = _folder.Write("underway.json", Sample.Underway.Replace("\"requireApproval\": true,", ""));
        await using ChildProcess labs = AmsaaProcess.Start("lab", file, "--broker", broker.Url);

        Assert.Equal(["succeeded", "succeeded", "failed"], await ServeToTheEndAsync(broker, file, "underway"));

        await labs.WaitForTextAsync("finished ahead tox: safe");
        Assert.Contains("confirmed the start of ahead tox", labs.Output);
    }

    [Fact]
    public async Task The_Python_example_takes_a_portfolio_to_its_end()
    {
        IBroker broker = await fixture.GetAsync();
        await using ChildProcess lab = await StartPythonLabAsync(broker, "python");

        Assert.Equal(["succeeded", "succeeded"], await ServeToTheEndAsync(broker, Portfolio("python"), "python"));
    }

    [Fact]
    public async Task A_command_is_run_once_whatever_else_arrives_and_a_broker_restart_is_survived()
    {
        IBroker broker = await fixture.GetAsync();
        string first = Command("repeats", "first", "urgent");
        await SendAsync(broker, "repeats", "not JSON", """{"type": "sing"}""", first, first);
        await using ChildProcess labs = AmsaaProcess.Start("lab", Portfolio("repeats"), "--broker", broker.Url);
        await labs.WaitForTextAsync("finished urgent");

        await broker.StopAsync();
        await labs.WaitForTextAsync("waiting for the broker");
        await broker.StartAsync();
        await SendAsync(broker, "repeats", first, Command("repeats", "second", "patient"));
        await labs.WaitForTextAsync("finished patient");

        Assert.Equal([Report("first", 10, "02"), Report("second", 5, "04")], await TakeReportsAsync(broker, "repeats"));

        static string Report(string id, int cost, string hundredths) =>
            $$"""{"type":"task-completed","reportId":"simulated-{{id}}","portfolio":"repeats","commandId":"{{id}}","""
            + $$"""
                "success":true,"outcome":"ok","cost":{{cost}},"finishedAt":"2020-01-01T00:00:00.{{hundredths}}+00:00"}
                """;
    }

    [Fact]
    public async Task Cancelled_work_is_never_reported_a_rejection_is_shown_and_an_unknown_task_is_declined()
    {
        IBroker broker = await fixture.GetAsync();
        string endless = Command("other", "endless", "patient").Replace("2020", "2999");
        string stale = Command("other", "stale", "urgent");
        string unknown = Command("other", "first", "stranger");
        await SendAsync(broker, "other", stale, Rejection, unknown, Cancel("stale", "urgent"), endless);
        await using ChildProcess labs = AmsaaProcess.Start("lab", Portfolio("other"), "--broker", broker.Url);
        await labs.WaitForTextAsync("declined stranger assay, which the file does not have");

        await SendAsync(broker, "other", Cancel("endless", "patient"), Command("other", "next", "urgent"));
        await labs.WaitForTextAsync("finished urgent");

        Assert.Equal(["task-declined first", "task-completed next"], await TakeSummariesAsync(broker, "other"));
        Assert.Contains("lab-1: cancelled patient assay, which was aborted", labs.Output);
        Assert.Contains("lab-1: report R-1 was rejected: Too \\u001Blate.", labs.Output);
    }

    [Fact]
    public async Task The_Python_example_skips_a_cancelled_task_and_shows_a_rejection()
    {
        IBroker broker = await fixture.GetAsync();
        string stale = Command("snake", "stale", "urgent");
        string next = Command("snake", "next", "patient");
        await SendAsync(broker, "snake", stale, Cancel("stale", "urgent"), next, Rejection);
        await using ChildProcess lab = await StartPythonLabAsync(broker, "snake");

        await lab.WaitForTextAsync("""["rejected", "R-1", "Too \u001blate."]""");
        List<string> reports = await Eventually.GetAsync(
            () => TakeSummariesAsync(broker, "snake"), taken => taken.Count > 0, _ => $"a report: {lab.Error}");

        Assert.Equal(["task-completed next"], reports);
    }

    [Fact]
    public async Task A_broker_that_cannot_be_reached_exits_with_1_and_its_password_is_not_shown()
    {
        using var port = new ClosedPort();
        string broker = $"amqp://lab:hush@{port.Address}";

        Finished finished = await AmsaaProcess.RunAsync("lab", Portfolio("away"), "--broker", broker);

        Assert.Equal(1, finished.ExitCode);
        Assert.Contains("cannot be reached", finished.Error);
        Assert.DoesNotContain("hush", finished.Output + finished.Error);
    }

    private static string Command(string portfolio, string id, string project) => $$"""
        {"type": "start-task", "commandId": "{{id}}", "portfolio": "{{portfolio}}", "project": "{{project}}",
         "task": "assay", "lab": "lab-1", "issuedAt": "2020-01-01T00:00:00Z"}
        """;

    private static string Cancel(string id, string project) => $$"""
        {"type": "cancel-task", "commandId": "{{id}}", "project": "{{project}}", "task": "assay", "lab": "lab-1",
         "cause": "aborted"}
        """;

    private static string QueueOf(string portfolio) => $"amsaa.commands.{portfolio}.lab-1";

    private static async Task<ChildProcess> StartPythonLabAsync(IBroker broker, string portfolio) =>
        new(await Python.WithPikaAsync(), [Repository.PathOf("examples/lab.py"), broker.Url, QueueOf(portfolio)]);

    /// <summary>Each report's type and command id.</summary>
    private static async Task<List<string>> TakeSummariesAsync(IBroker broker, string portfolio)
    {
        List<string> reports = await TakeReportsAsync(broker, portfolio);
        IEnumerable<JsonElement> parsed = reports.Select(report => JsonElement.Parse(report));
        return [.. parsed.Select(report => $"{report.Text("type")} {report.Text("commandId")}")];
    }

    /// <summary>Plays the daemon's part, and keeps a copy of every report from then on.</summary>
    private static async Task SendAsync(IBroker broker, string portfolio, params string[] messages)
    {
        await using IConnection connection = await ConnectAsync(broker);
        var confirming = new CreateChannelOptions(true, true);
        await using IChannel channel = await connection.CreateChannelAsync(confirming, Cancellation);
        string queue = QueueOf(portfolio);
        string copies = $"copies.{portfolio}";
        await DeclareAsync(channel, queue);
        await DeclareAsync(channel, copies);
        await channel.ExchangeDeclareAsync(
            Reports, ExchangeType.Fanout, durable: true, cancellationToken: Cancellation);
        await channel.QueueBindAsync(copies, Reports, "", cancellationToken: Cancellation);
        foreach (string message in messages)
        {
            await channel.BasicPublishAsync("", queue, Encoding.UTF8.GetBytes(message), Cancellation);
        }
    }

    private static async Task<List<string>> TakeReportsAsync(IBroker broker, string portfolio)
    {
        await using IConnection connection = await ConnectAsync(broker);
        await using IChannel channel = await connection.CreateChannelAsync(cancellationToken: Cancellation);
        List<string> reports = [];
        while (await channel.BasicGetAsync($"copies.{portfolio}", autoAck: true, Cancellation) is { } report)
        {
            reports.Add(Encoding.UTF8.GetString(report.Body.Span));
        }

        return reports;
    }

    private static Task<QueueDeclareOk> DeclareAsync(IChannel channel, string queue) => channel.QueueDeclareAsync(
        queue, durable: true, exclusive: false, autoDelete: false, cancellationToken: Cancellation);

    private static Task<IConnection> ConnectAsync(IBroker broker) =>
        new ConnectionFactory { Uri = new Uri(broker.Url) }.CreateConnectionAsync(Cancellation);

    /// <returns>How each project ended.</returns>
    private static async Task<IEnumerable<string>> ServeToTheEndAsync(IBroker broker, string file, string id)
    {
        await using var daemon = new DaemonFixture();
        await daemon.StartAsync(
            "--broker", broker.Url, "--portfolio", file, "--planner", "priority", "--deadline", "20ms");
        JsonNode end = await Eventually.GetAsync(
            new PortfolioClient(daemon.Url, id).StateAsync,
            state => state.Text("status") == "finished",
            state => $"the portfolio to finish: {state}\n{daemon.Log}");
        return end["projects"]!.AsArray().Select(project => project!.Text("status"));
    }

    private string Portfolio(string name) => _folder.Write("portfolio.json", Sample.Certain.Replace("certain", name));
}
