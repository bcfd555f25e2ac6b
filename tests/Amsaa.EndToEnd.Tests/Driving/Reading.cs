using System.Text;
using System.Text.Json.Nodes;
using RabbitMQ.Client;

namespace Amsaa.EndToEnd.Tests.Driving;

/// <summary>Short ways to read what the API and the broker give.</summary>
internal static class Reading
{
    public static JsonNode[] Items(this JsonNode node, string name) => [.. node[name]!.AsArray()!];

    /// <summary>One field of each node.</summary>
    public static string[] Texts(this IEnumerable<JsonNode> nodes, string name) =>
        [.. nodes.Select(node => node.Text(name))];

    /// <summary>Each node as JSON text, for comparing them whole.</summary>
    public static string[] AsJson(this IEnumerable<JsonNode> nodes) => [.. nodes.Select(node => node.ToJsonString())];

    /// <summary>What tells a lab's messages apart: the type, the command and the cause of a cancellation.</summary>
    public static string Summary(this JsonNode message) =>
        $"{message["type"]} {message["commandId"]} {message["cause"]}".TrimEnd();

    public static string BodyText(this BasicGetResult message) => Encoding.UTF8.GetString(message.Body.Span);

    public static string Header(this BasicGetResult message, string name) =>
        Encoding.UTF8.GetString((byte[])message.BasicProperties.Headers![name]!);

    /// <summary>The data of each stored event of one type.</summary>
    public static async Task<JsonNode[]> EventDataAsync(this PortfolioClient portfolio, string type) =>
        [.. (await portfolio.EventsAsync(type)).Select(stored => stored["data"]!)];

    /// <summary>Each lab's command queue.</summary>
    public static async Task<string[]> QueuesAsync(this PortfolioClient portfolio) =>
        (await portfolio.StateAsync()).Items("labs").Texts("queue");

    public static async Task<decimal> ProfitAsync(this PortfolioClient portfolio) =>
        (decimal)(await portfolio.StateAsync())["profit"]!;

    /// <summary>Nothing runs, and nothing more is worth starting.</summary>
    public static async Task<bool> HasEndedAsync(this PortfolioClient portfolio) =>
        (await portfolio.StateAsync()).Text("status") is "finished" or "idle";
}
