using System.Text.Json;

namespace Amsaa.Scheduler.Tests;

/// <summary>Reads what a command printed.</summary>
internal static class Output
{
    /// <summary>Parsing fails unless standard output is one document and nothing else.</summary>
    public static JsonElement Json(this Finished finished, int exitCode = 0)
    {
        Assert.True(finished.ExitCode == exitCode, $"Exit {finished.ExitCode}:\n{finished.Output}{finished.Error}");
        return JsonElement.Parse(finished.Output);
    }

    public static string Names(this JsonElement json) =>
        string.Join(' ', json.EnumerateObject().Select(field => field.Name));

    public static string? Text(this JsonElement json, string name) => json.GetProperty(name).GetString();

    public static double Number(this JsonElement json, string name) => json.GetProperty(name).GetDouble();
}
