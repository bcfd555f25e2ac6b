namespace Amsaa.Testing;

public static class SearchPath
{
    /// <summary>Every copy of a program: those in the given folders, and then those on the <c>PATH</c>.</summary>
    public static IEnumerable<string> Find(string program, params string[] preferredFolders)
    {
        string[] path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return preferredFolders.Concat(path).Select(folder => Path.Combine(folder, program)).Where(File.Exists);
    }
}
