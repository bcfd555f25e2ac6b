using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Amsaa.Testing.Brokers;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Tests;

public sealed class LabTests(BrokerFixture fixture) : IClassFixture<BrokerFixture>, IDisposable
{
    private const string Reports = "amsaa.reports", Rejection = """{"type":"report-rejected","reportId":"R-1","reason":"Too \u001blate."}""";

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
        string file = _folder.Write("underway.json", Sample.Underway.Replace("\"requireApproval\": true,", "", StringComparison.Ordinal));
        await using ChildProcess labs = AmsaaProcess.Start("lab", file, "--broker", broker.Url);

        Assert.Equal(["succeeded", "succeeded", "failed"], await ServeToTheEndAsync(broker, file, "underway"));

        await labs.WaitForTextAsync("finished ahead tox: safe");
        Assert.Contains("confirmed the start of ahead tox", labs.Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_Python_example_takes_a_portfolio_to_its_end()
    {
        IBroker broker = await fixture.GetAsync();
        await using var lab = new ChildProcess(await Python.WithPikaAsync(), [Repository.PathOf("examples/lab.py"), broker.Url, "amsaa.commands.python.lab-1"]);

        Assert.Equal(["succeeded", "succeeded"], await ServeToTheEndAsync(broker, Portfolio("python"), "python"));
    }

    [Fact]
    public async Task A_command_is_run_once_whatever_else_arrives_and_a_broker_restart_is_survived()
    {
        IBroker broker = await fixture.GetAsync();
        await SendAsync(broker, "repeats", "not JSON", """{"type": "sing"}""", Command("repeats", "first", "urgent"), Command("repeats", "first", "urgent"));
        await using ChildProcess labs = AmsaaProcess.Start("lab", Portfolio("repeats"), "--broker", broker.Url);
        await labs.WaitForTextAsync("finished urgent");

        await broker.StopAsync();
        await labs.WaitForTextAsync("waiting for the broker");
        await broker.StartAsync();
        await SendAsync(broker, "repeats", Command("repeats", "first", "urgent"), Command("repeats", "second", "patient"));
        await labs.WaitForTextAsync("finished patient");

        Assert.Equal(
            [
                """{"type":"task-completed","reportId":"simulated-first","portfolio":"repeats","commandId":"first","success":true,"outcome":"ok","cost":10,"finishedAt":"2020-01-01T00:00:00.02+00:00"}""",
                """{"type":"task-completed","reportId":"simulated-second","portfolio":"repeats","commandId":"second","success":true,"outcome":"ok","cost":5,"finishedAt":"2020-01-01T00:00:00.04+00:00"}""",
            ],
            await TakeReportsAsync(broker, "repeats"));
    }

    [Fact]
    public async Task Cancelled_work_is_never_reported_a_rejection_is_shown_and_an_unknown_task_is_declined()
    {
        IBroker broker = await fixture.GetAsync();
        string endless = Command("other", "endless", "patient").Replace("2020", "2999", StringComparison.Ordinal);
        await SendAsync(broker, "other", Command("other", "stale", "urgent"), Rejection, Command("other", "first", "stranger"), Cancel("stale", "urgent"), endless);
        await using ChildProcess labs = AmsaaProcess.Start("lab", Portfolio("other"), "--broker", broker.Url);
        await labs.WaitForTextAsync("declined stranger assay, which the file does not have");

        await SendAsync(broker, "other", Cancel("endless", "patient"), Command("other", "next", "urgent"));
        await labs.WaitForTextAsync("finished urgent");

        Assert.Equal(["task-declined first", "task-completed next"], await TakeGistsAsync(broker, "other"));
        Assert.Contains("lab-1: cancelled patient assay, which was aborted", labs.Output, StringComparison.Ordinal);
        Assert.Contains("lab-1: report R-1 was rejected: Too \\u001Blate.", labs.Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_Python_example_skips_a_cancelled_task_and_shows_a_rejection()
    {
        IBroker broker = await fixture.GetAsync();
        await SendAsync(broker, "snake", Command("snake", "stale", "urgent"), Cancel("stale", "urgent"), Command("snake", "next", "patient"), Rejection);
        await using var lab = new ChildProcess(await Python.WithPikaAsync(), [Repository.PathOf("examples/lab.py"), broker.Url, "amsaa.commands.snake.lab-1"]);
        List<string> reports = [];

        await lab.WaitForTextAsync("""["rejected", "R-1", "Too \u001blate."]""");
        await Eventually.HoldsAsync(async () => (reports = await TakeGistsAsync(broker, "snake")).Count > 0, () => $"a report: {lab.Error}");

        Assert.Equal(["task-completed next"], reports);
    }

    [Fact]
    public async Task A_broker_that_cannot_be_reached_exits_with_1_and_its_password_is_not_shown()
    {
        using var deaf = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        deaf.Bind(new IPEndPoint(IPAddress.Loopback, 0));

        Finished finished = await AmsaaProcess.RunAsync("lab", Portfolio("away"), "--broker", $"amqp://lab:hush@{deaf.LocalEndPoint}");

        Assert.Equal(1, finished.ExitCode);
        Assert.Contains("cannot be reached", finished.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("hush", finished.Output + finished.Error, StringComparison.Ordinal);
    }

    private static string Command(string portfolio, string id, string project) =>
        $$"""{"type":"start-task","commandId":"{{id}}","portfolio":"{{portfolio}}","project":"{{project}}","task":"assay","lab":"lab-1","issuedAt":"2020-01-01T00:00:00Z"}""";

    private static string Cancel(string id, string project) => $$"""{"type":"cancel-task","commandId":"{{id}}","project":"{{project}}","task":"assay","lab":"lab-1","cause":"aborted"}""";

    private static async Task<List<string>> TakeGistsAsync(IBroker broker, string portfolio) =>
        [.. (await TakeReportsAsync(broker, portfolio)).Select(report => JsonElement.Parse(report)).Select(report => $"{report.Text("type")} {report.Text("commandId")}")];

    /// <summary>Plays the daemon's part, and keeps a copy of every report from then on.</summary>
    private static async Task SendAsync(IBroker broker, string portfolio, params string[] messages)
    {
        await using IConnection connection = await ConnectAsync(broker);
        await using IChannel channel = await connection.CreateChannelAsync(new CreateChannelOptions(true, true), Cancellation);
        string queue = $"amsaa.commands.{portfolio}.lab-1";
        await channel.QueueDeclareAsync(queue, durable: true, exclusive: false, autoDelete: false, cancellationToken: Cancellation);
        await channel.QueueDeclareAsync($"copies.{portfolio}", durable: true, exclusive: false, autoDelete: false, cancellationToken: Cancellation);
        await channel.ExchangeDeclareAsync(Reports, ExchangeType.Fanout, durable: true, cancellationToken: Cancellation);
        await channel.QueueBindAsync($"copies.{portfolio}", Reports, "", cancellationToken: Cancellation);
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

    private static Task<IConnection> ConnectAsync(IBroker broker) => new ConnectionFactory { Uri = new Uri(broker.Url) }.CreateConnectionAsync(Cancellation);

    private string Portfolio(string name) => _folder.Write("portfolio.json", Sample.Certain.Replace("certain", name, StringComparison.Ordinal));

    /// <returns>How each project ended.</returns>
    private async Task<IEnumerable<string?>> ServeToTheEndAsync(IBroker broker, string file, string id)
    {
        await using ChildProcess daemon = AmsaaProcess.Start(
            "serve", "--urls", "http://127.0.0.1:0", "--store", $"sqlite:{_folder.PathOf("log.db")}", "--broker", broker.Url, "--portfolio", file, "--planner", "priority", "--deadline", "20ms");
        await daemon.WaitForTextAsync("Listening on ");
        string url = $"{Regex.Match(daemon.Output, @"Listening on (\S+)").Groups[1].Value}/api/v1/portfolios/{id}";
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        JsonElement state = default;
        await Eventually.HoldsAsync(
            async () => (state = await http.GetFromJsonAsync<JsonElement>(url, Cancellation)).Text("status") == "finished",
            () => $"the portfolio to finish: {state}\n{daemon.Error}");
        return state.GetProperty("projects").EnumerateArray().Select(project => project.Text("status"));
    }
}
