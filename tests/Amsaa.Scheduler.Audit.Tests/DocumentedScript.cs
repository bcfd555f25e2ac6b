namespace Amsaa.Scheduler.Audit.Tests;

/// <summary>docs/check_chain.py, which shares no code with the product.</summary>
internal static class DocumentedScript
{
    public static Task<Finished> RunAsync(params string[] arguments) =>
        SystemTool.RunAsync("python3", [Repository.PathOf("docs/check_chain.py"), .. arguments]);
}
