namespace Amsaa.Testing;

public static class Repository
{
    /// <summary>A file of the checkout, such as <c>examples/pipeline.json</c>.</summary>
    public static string PathOf(string relative)
    {
        string folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Combine(folder, "Amsaa.Scheduler.sln")))
        {
            folder = Path.GetDirectoryName(folder)
                ?? throw new DirectoryNotFoundException("The tests must run inside the checkout.");
        }

        return Path.GetFullPath(relative, folder);
    }
}
