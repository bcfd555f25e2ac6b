namespace Amsaa.Scheduler.Audit.Tests;

internal static class SystemTool
{
    public static async Task<Finished> RunAsync(string name, params string[] arguments)
    {
        string path = $"/usr/bin/{name}";
        Prerequisite.Require(File.Exists(path), $"This test needs {path}: apt-get install {name}.");
        await using var tool = new ChildProcess(path, arguments);
        return await tool.WaitForExitAsync();
    }
}
