using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;

namespace Amsaa.EndToEnd.Tests.LabLife;

/// <summary>What the story's people and labs can do. Each step returns once the daemon has decided on it, so the next meets a known state.</summary>
internal sealed class Site(ServedDaemon daemon, AmqpClient labs)
{
    private readonly HashSet<string> _heard = [];
    private int _reports;

    public PortfolioClient Portfolio { get; } = daemon.Portfolio(Pipeline.Id);

    /// <summary>As of the last step.</summary>
    public JsonNode State { get; private set; } = null!;

    public long Proposal => (long)State["proposal"]!["version"]!;

    public string[] Attention => [.. State["attention"]!.AsArray().Select(line => (string)line!)];

    /// <summary>Each running task, as "project task lab".</summary>
    public string[] Running =>
    [
        .. from project in State["projects"]!.AsArray()
           from attempt in project["attempts"]!.AsArray()
           where attempt["result"] is null
           select $"{project.Text("id")} {attempt.Text("task")} {attempt.Text("lab")}",
    ];

    public JsonNode Project(string id) => State["projects"]!.AsArray().Single(project => project!.Text("id") == id)!;

    public JsonNode Lab(string id) => State["labs"]!.AsArray().Single(lab => lab!.Text("id") == id)!;

    public Task SettleAsync() => Eventually.HoldsAsync(async () => (State = await Portfolio.StateAsync()).Text("status") != "deciding", () => $"a decision, after:\n{daemon.Process.Error}");

    /// <returns>The data of its event.</returns>
    public async Task<JsonNode> ActAsync(string action, string reason, object? fields = null)
    {
        JsonNode receipt = (await Portfolio.ActAsync(action, With(fields ?? new { }, ("reason", reason), ("by", "planning")))).Expect(HttpStatusCode.OK);
        Assert.True((bool)receipt["stored"]!, $"{action} changed nothing.");
        await SettleAsync();
        return receipt["data"]!;
    }

    /// <summary>Over HTTP.</summary>
    public async Task ReportAsync(string type, object fields)
    {
        (await Portfolio.ReportAsync(Report(type, fields))).Expect(HttpStatusCode.OK);
        await SettleAsync();
    }

    /// <summary>Returns once the broker has it, whether or not a daemon runs.</summary>
    public Task PublishAsync(string type, object fields) => labs.ReportAsync(Report(type, fields));

    /// <summary>Edits the definition as it stands, and gives the ETag that it had.</summary>
    public async Task<(string File, string ETag)> EditAsync(Action<JsonNode> edit)
    {
        Answer definition = await Portfolio.GetAsync("/definition");
        JsonNode file = definition.Expect(HttpStatusCode.OK);
        edit(file);
        return (file.ToJsonString(), definition.ETag!);
    }

    public async Task ReviseAsync((string File, string ETag) edited, string reason)
    {
        (await Portfolio.ReviseAsync(edited.File, edited.ETag, reason)).Expect(HttpStatusCode.OK);
        await SettleAsync();
    }

    /// <summary>The lab's next message, which must be this. Delivery is at least once, so a repeat is skipped.</summary>
    public async Task<JsonNode> HearAsync(string lab, string type, string? project = null)
    {
        JsonNode message;
        do
        {
            message = JsonNode.Parse((await labs.TakeAsync(Lab(lab).Text("queue"))).Body.Span)!;
        }
        while (!_heard.Add(message.ToJsonString()));

        Assert.Equal((type, project), (message.Text("type"), (string)message["project"]));
        return message;
    }

    public async Task AssertAllIsHeardAsync(params string[] labIds) =>
        Assert.All(await labs.TakeCommandsAsync(labIds.Select(lab => $"amsaa.commands.{Pipeline.Id}.{lab}")), message => Assert.Contains(message.ToJsonString(), _heard));

    private JsonObject Report(string type, object fields) => With(fields, ("type", type), ("reportId", $"LIMS-{++_reports}"), ("portfolio", Pipeline.Id));

    private static JsonObject With(object fields, params (string Name, string Value)[] defaults)
    {
        JsonObject json = JsonSerializer.SerializeToNode(fields)!.AsObject();
        Array.ForEach(defaults, field => json.TryAdd(field.Name, field.Value));
        return json;
    }
}
