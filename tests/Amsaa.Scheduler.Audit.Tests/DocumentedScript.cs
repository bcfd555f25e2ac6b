namespace Amsaa.Scheduler.Audit.Tests;

/// <summary>docs/check_chain.py, which shares no code with the product.</summary>
internal static class DocumentedScript
{
    public static Task<Finished> RunAsync(params string[] arguments) => Tool.RunAsync("python3", [Repository.PathOf("docs/check_chain.py"), .. arguments]);
}

internal static class Tool
{
    public static async Task<Finished> RunAsync(string name, params string[] arguments)
    {
        Prerequisite.Require(File.Exists($"/usr/bin/{name}"), $"This test needs /usr/bin/{name}: apt-get install {name}.");
        await using var tool = new ChildProcess($"/usr/bin/{name}", arguments);
        return await tool.WaitForExitAsync();
    }
}
