using Amsaa.Scheduler.Hosting;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>Where <c>export</c> writes. It replaces no file, so no name or link can make it harm a store.</summary>
internal static class ExportFile
{
    private const int BufferBytes = 1 << 16;

    /// <param name="path">Null for standard output.</param>
    public static async Task WriteAsync(string? path, StoreAddress? store, Func<Stream, Task> write)
    {
        Stream target = path is null ? Console.OpenStandardOutput() : Create(path, store);
        try
        {
            await using var buffered = new BufferedStream(target, BufferBytes);
            await write(buffered);
        }
        catch when (path is not null)
        {
            // The first part of an export would pass for a whole, shorter log.
            File.Delete(path);
            throw;
        }
    }

    private static FileStream Create(string path, StoreAddress? store)
    {
        try
        {
            if (store is not null && store.Includes(path))
            {
                throw Refusal("It is part of the store.");
            }

            return Path.Exists(path)
                ? throw Refusal("It exists, and an export replaces nothing.")
                : new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        }
        catch (Exception error) when (error.IsFileError())
        {
            throw Refusal(error.Message);
        }

        BadInputException Refusal(string reason) =>
            new("--output", path, $"cannot be written: {reason} Name a new file.");
    }
}
