using System.Text.Json;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Formats;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>Streams a list that may not fit in memory as one JSON document, which stays one if the list breaks off.</summary>
internal static class JsonList
{
    /// <param name="last">One more field, known only at the end.</param>
    /// <returns>The exit code.</returns>
    public static async Task<int> WriteAsync<T>(string portfolio, string name, IAsyncEnumerable<T> items, Func<(string Name, string? Text)> last)
    {
        await using IAsyncEnumerator<T> item = items.GetAsyncEnumerator();

        // A failure before the first item is reported as any other is.
        bool more = await item.MoveNextAsync();
        await using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
        output.Write($"{{\"portfolio\":{Json(portfolio)},\"{name}\":[");
        (string Name, string? Text) ending;
        int exitCode = ExitCode.Done;
        try
        {
            for (string separator = "\n"; more; separator = ",\n", more = await item.MoveNextAsync())
            {
                output.Write(separator + Json(item.Current));
            }

            ending = last();
        }
        catch (Exception error)
        {
            (exitCode, ending) = error is OperationCanceledException ? (ExitCode.Interrupted, ("error", "Interrupted.")) : (ExitCode.Failed, ("error", error.Message));
            Console.Error.WriteLine($"amsaa: {UserText.Printable(ending.Text ?? "")}");
        }

        output.Write($"\n],\"{ending.Name}\":{Json(ending.Text)}}}\n");
        return exitCode;
    }

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, WireJson.Options);
}
