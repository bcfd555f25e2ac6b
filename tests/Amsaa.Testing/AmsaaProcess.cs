namespace Amsaa.Testing;

/// <summary>Runs the real <c>amsaa</c> program, as a user would.</summary>
public static class AmsaaProcess
{
    private static readonly string Assembly = Path.Combine(AppContext.BaseDirectory, "Amsaa.Scheduler.dll");

    /// <summary>The program and its first argument.</summary>
    public static string[] Command => [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Assembly];

    public static ChildProcess Start(params string[] arguments) => Start(new Dictionary<string, string>(), arguments);

    public static ChildProcess Start(IReadOnlyDictionary<string, string> environment, params string[] arguments) => StartThrough([], environment, arguments);

    /// <param name="launcher">A program and its first arguments, which is given the command to run.</param>
    public static ChildProcess StartThrough(string[] launcher, IReadOnlyDictionary<string, string> environment, string[] arguments)
    {
        string[] command = [.. launcher, .. Command, .. arguments];
        return new(command[0], command[1..], environment);
    }

    public static async Task<Finished> RunAsync(params string[] arguments)
    {
        await using ChildProcess amsaa = Start(arguments);
        amsaa.Input.Close();
        return await amsaa.WaitForExitAsync();
    }
}
