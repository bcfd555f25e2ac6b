using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Hosting;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>Where <c>export</c> writes. It replaces nothing, so no name or link can lead it to a store.</summary>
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
            return store is not null && StoreOptions.IsPartOf(store, path) ? throw new IOException("It is part of the store.")
                : Path.Exists(path) ? throw new IOException("It exists, and an export replaces nothing.")
                : new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CommandException(ExitCode.BadInput, $"--output {UserText.Quote(path)} cannot be written: {error.Message} Name a new file.");
        }
    }
}
