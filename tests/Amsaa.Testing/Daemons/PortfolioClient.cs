using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Amsaa.Testing.Daemons;

/// <summary>One portfolio's routes, as any HTTP client sees them.</summary>
public sealed class PortfolioClient(string daemonUrl, string id)
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    public string Id => id;

    public string Url => $"{daemonUrl}/api/v1/portfolios/{Uri.EscapeDataString(id)}";

    public static async Task<Answer> SendAsync(
        HttpMethod method, string url, string? body = null, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(method, url);
        request.Content = body is null ? null : new StringContent(body);
        foreach ((string name, string value) in headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        using HttpResponseMessage response = await Http.SendAsync(request);
        string? mediaType = response.Content.Headers.ContentType?.MediaType;
        string text = await response.Content.ReadAsStringAsync();
        return new Answer(response.StatusCode, mediaType, text, response.Headers.ETag?.Tag);
    }

    public Task<Answer> PutAsync(string portfolio) => SendAsync(HttpMethod.Put, Url, portfolio);

    public Task<Answer> ReviseAsync(string portfolio, string ifMatch, string reason = "Review") =>
        SendAsync(HttpMethod.Put, $"{Url}?reason={Uri.EscapeDataString(reason)}", portfolio, ("If-Match", ifMatch));

    public Task<Answer> GetAsync(string rest = "") => SendAsync(HttpMethod.Get, Url + rest);

    public Task<Answer> ReportAsync(object report) => SendAsync(HttpMethod.Post, Url + "/reports", BodyOf(report));

    public Task<Answer> ActAsync(string action, object request) =>
        SendAsync(HttpMethod.Post, $"{Url}/{action}", BodyOf(request));

    public async Task<JsonNode> StateAsync() => (await GetAsync()).Expect(HttpStatusCode.OK);

    public Task<JsonNode[]> CommandsAsync() => ListAsync("/commands");

    public async Task<JsonNode[]> EventsAsync(string? type = null) =>
        [.. (await ListAsync("/events")).Where(e => type is null || e.Text("type") == type)];

    /// <summary>Defines the portfolio, and gives the commands of its first decision.</summary>
    public async Task<JsonNode[]> StartAsync(string portfolio)
    {
        (await PutAsync(portfolio)).Expect(HttpStatusCode.Created);
        await WaitForStatusAsync("running");
        return await CommandsAsync();
    }

    public Task WaitForStatusAsync(string status) =>
        Eventually.HoldsAsync(async () => (await StateAsync()).Text("status") == status, () => $"{id} to be {status}");

    public Task<JsonNode[]> WaitForEventsAsync(string type, int count) => Eventually.GetAsync(
        () => EventsAsync(type), events => events.Length >= count, _ => $"{count} {type} events in {id}");

    /// <summary>A string is sent as it is, and anything else as JSON.</summary>
    internal static string BodyOf(object content) => content as string ?? JsonSerializer.Serialize(content);

    private async Task<JsonNode[]> ListAsync(string rest) =>
        [.. (await GetAsync(rest)).Expect(HttpStatusCode.OK).AsArray()!];
}
