using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests.LabLife;

/// <summary>
/// What the story's people and labs can do. Each step returns once the daemon has decided on it, so that the next one
/// meets a known state.
/// </summary>
internal sealed class PortfolioDriver(ServedDaemon daemon, AmqpClient labs)
{
    private readonly HashSet<string> _received = [];
    private int _reports;

    public PortfolioClient Portfolio { get; } = daemon.Portfolio(Pipeline.Id);

    /// <summary>As of the last step.</summary>
    public JsonNode State { get; private set; } = null!;

    public long Proposal => (long)State["proposal"]!["version"]!;

    public string[] Attention => [.. State.Items("attention").Select(line => (string)line)];

    /// <summary>Each running task, as "project task lab".</summary>
    public string[] Running =>
    [
        .. from project in State.Items("projects")
           from attempt in project.Items("attempts")
           where attempt["result"] is null
           select $"{project.Text("id")} {attempt.Text("task")} {attempt.Text("lab")}",
    ];

    public JsonNode Project(string id) => State.Items("projects").Single(project => project.Text("id") == id);

    public JsonNode Lab(string id) => State.Items("labs").Single(lab => lab.Text("id") == id);

    public async Task WaitForDecisionAsync() => State = await Eventually.GetAsync(
        Portfolio.StateAsync,
        state => state.Text("status") != "deciding",
        _ => $"a decision, after:\n{daemon.Process.Error}");

    /// <returns>The data of its event.</returns>
    public async Task<JsonNode> ActAsync(string action, string reason, object? fields = null)
    {
        JsonObject request = WithDefaults(fields ?? new { }, ("reason", reason), ("by", "planning"));
        JsonNode receipt = (await Portfolio.ActAsync(action, request)).Expect(HttpStatusCode.OK);
        Assert.True((bool)receipt["stored"]!, $"{action} changed nothing.");
        await WaitForDecisionAsync();
        return receipt["data"]!;
    }

    /// <summary>Over HTTP.</summary>
    public async Task ReportAsync(string type, object fields)
    {
        (await Portfolio.ReportAsync(Report(type, fields))).Expect(HttpStatusCode.OK);
        await WaitForDecisionAsync();
    }

    /// <summary>Returns once the broker has it, whether or not a daemon runs.</summary>
    public Task PublishAsync(string type, object fields) => labs.ReportAsync(Report(type, fields));

    /// <summary>Edits a copy of the definition as it stands.</summary>
    public async Task<Revision> EditAsync(Action<JsonNode> edit)
    {
        Answer definition = await Portfolio.GetAsync("/definition");
        JsonNode file = definition.Expect(HttpStatusCode.OK);
        edit(file);
        return new Revision(file.ToJsonString(), definition.ETag!);
    }

    public async Task ReviseAsync(Revision edited, string reason)
    {
        (await Portfolio.ReviseAsync(edited.File, edited.ETag, reason)).Expect(HttpStatusCode.OK);
        await WaitForDecisionAsync();
    }

    /// <summary>The lab's next message, which must be this one. A repeated delivery is skipped.</summary>
    public async Task<JsonNode> ReceiveAsync(string lab, string type, string? project = null)
    {
        JsonNode message;
        do
        {
            message = await labs.TakeJsonAsync(Lab(lab).Text("queue"));
        }
        while (!_received.Add(message.ToJsonString()));

        Assert.Equal((type, project), (message.Text("type"), (string)message["project"]));
        return message;
    }

    public async Task AssertNothingNewIsQueuedAsync(params string[] labIds)
    {
        JsonNode[] queued = await labs.DrainAsync(labIds.Select(lab => $"amsaa.commands.{Pipeline.Id}.{lab}"));
        Assert.Empty(queued.AsJson().Except(_received));
    }

    private static JsonObject WithDefaults(object fields, params (string Name, string Value)[] defaults)
    {
        JsonObject json = JsonSerializer.SerializeToNode(fields)!.AsObject();
        foreach ((string name, string value) in defaults)
        {
            json.TryAdd(name, value);
        }

        return json;
    }

    private JsonObject Report(string type, object fields)
    {
        _reports++;
        return WithDefaults(fields, ("type", type), ("reportId", $"LIMS-{_reports}"), ("portfolio", Pipeline.Id));
    }
}

/// <param name="ETag">That of the definition that was edited.</param>
internal sealed record Revision(string File, string ETag);
