using System.Text.Json;
using Amsaa.Scheduler.Core.Formats;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>Streams a list too long for memory as one JSON document, which is valid even if the list fails.</summary>
internal static class JsonList
{
    /// <param name="lastField">One more field, known only at the end.</param>
    /// <returns>The exit code.</returns>
    public static async Task<int> WriteAsync<T>(
        string portfolio, string name, IAsyncEnumerable<T> items, Func<(string Name, string? Text)> lastField)
    {
        await using IAsyncEnumerator<T> item = items.GetAsyncEnumerator();

        // Nothing is written before the first item, so a failure up to then gets the usual error document.
        bool hasItem = await item.MoveNextAsync();
        await using StreamWriter output = Terminal.OpenBufferedOutput();
        output.Write($"{{\"portfolio\":{Json(portfolio)},\"{name}\":[");
        try
        {
            for (string separator = "\n"; hasItem; separator = ",\n")
            {
                output.Write(separator + Json(item.Current));
                hasItem = await item.MoveNextAsync();
            }

            Close(lastField());
            return ExitCode.Done;
        }
        catch (Exception error)
        {
            bool interrupted = error is OperationCanceledException;
            string message = interrupted ? "Interrupted." : error.Message;
            Terminal.WriteError(message);
            Close(("error", message));
            return interrupted ? ExitCode.Interrupted : ExitCode.Failed;
        }

        void Close((string Name, string? Text) field) => output.Write($"\n],\"{field.Name}\":{Json(field.Text)}}}\n");
    }

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, WireJson.Options);
}
