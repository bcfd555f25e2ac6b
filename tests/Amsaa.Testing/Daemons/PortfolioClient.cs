using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Xunit;

namespace Amsaa.Testing.Daemons;

/// <summary>One portfolio's routes, as any HTTP client sees them.</summary>
public sealed class PortfolioClient(string daemonUrl, string id)
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    public string Id => id;

    public string Url => $"{daemonUrl}/api/v1/portfolios/{Uri.EscapeDataString(id)}";

    public static async Task<Answer> SendAsync(HttpMethod method, string url, string? body = null, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(method, url) { Content = body is null ? null : new StringContent(body) };
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Name, header.Value));
        using HttpResponseMessage response = await Http.SendAsync(request);
        return new Answer(response.StatusCode, response.Content.Headers.ContentType?.MediaType, await response.Content.ReadAsStringAsync(), response.Headers.ETag?.Tag);
    }

    public Task<Answer> PutAsync(string portfolio) => SendAsync(HttpMethod.Put, Url, portfolio);

    public Task<Answer> ReviseAsync(string portfolio, string ifMatch, string reason = "Review") =>
        SendAsync(HttpMethod.Put, $"{Url}?reason={Uri.EscapeDataString(reason)}", portfolio, ("If-Match", ifMatch));

    public Task<Answer> GetAsync(string rest = "") => SendAsync(HttpMethod.Get, Url + rest);

    public Task<Answer> ReportAsync(object report) => SendAsync(HttpMethod.Post, Url + "/reports", report as string ?? JsonSerializer.Serialize(report));

    public Task<Answer> ActAsync(string action, object request) => SendAsync(HttpMethod.Post, $"{Url}/{action}", request as string ?? JsonSerializer.Serialize(request));

    public async Task<JsonNode> StateAsync() => (await GetAsync()).Expect(HttpStatusCode.OK);

    public Task<JsonNode[]> CommandsAsync() => ListAsync("/commands");

    public async Task<JsonNode[]> EventsAsync(string? type = null) => [.. (await ListAsync("/events")).Where(e => type is null || e.Text("type") == type)];

    /// <summary>Defines the portfolio, and gives the commands of its first decision.</summary>
    public async Task<JsonNode[]> StartAsync(string portfolio)
    {
        (await PutAsync(portfolio)).Expect(HttpStatusCode.Created);
        await WaitForStatusAsync("running");
        return await CommandsAsync();
    }

    public Task WaitForStatusAsync(string status) =>
        Eventually.HoldsAsync(async () => (await StateAsync()).Text("status") == status, () => $"{id} to be {status}");

    public async Task<JsonNode[]> WaitForEventsAsync(string type, int count)
    {
        await Eventually.HoldsAsync(async () => (await EventsAsync(type)).Length >= count, () => $"{count} {type} events in {id}");
        return await EventsAsync(type);
    }

    private async Task<JsonNode[]> ListAsync(string rest) => [.. (await GetAsync(rest)).Expect(HttpStatusCode.OK).AsArray()!];
}

public sealed record Answer(HttpStatusCode Status, string? MediaType, string Body, string? ETag = null)
{
    /// <summary>Every error must also be an RFC 9457 problem.</summary>
    public JsonNode Expect(HttpStatusCode status)
    {
        Assert.True(status == Status, $"Expected {status}, but got {Status}: {Body}");
        Assert.Equal((int)status >= 400 ? "application/problem+json" : "application/json", MediaType);
        return JsonNode.Parse(Body)!;
    }
}

public static class JsonNodes
{
    public static string Text(this JsonNode node, string name) => node[name]!.GetValue<string>();

    /// <summary>Every value is as it was. Objects may have gained fields.</summary>
    public static void AssertKeeps(JsonNode? old, JsonNode? now)
    {
        switch (old)
        {
            case JsonObject fields:
                Assert.All(fields, field => Assert.True(now!.AsObject().ContainsKey(field.Key), $"{old.GetPath()} has lost {field.Key}."));
                Assert.All(fields, field => AssertKeeps(field.Value, now![field.Key]));
                break;
            case JsonArray items:
                Assert.Equal(items.Count, now!.AsArray().Count);
                Assert.All(items.Zip(now.AsArray()), pair => AssertKeeps(pair.First, pair.Second));
                break;
            default:
                Assert.True(JsonNode.DeepEquals(old, now), $"{(old ?? now)?.GetPath()} was {old?.ToJsonString()}, and is {now?.ToJsonString()}.");
                break;
        }
    }
}
