namespace Amsaa.Scheduler.Audit.Exporting;

internal static class TemporaryFile
{
    /// <summary>It can be written and read, and is deleted when it is closed.</summary>
    public static FileStream Create() =>
        File.Create(Path.GetTempFileName(), bufferSize: 1 << 16, FileOptions.DeleteOnClose);
}
