namespace Amsaa.Testing;

/// <summary>Runs the real <c>amsaa</c> program, as a user would.</summary>
public static class AmsaaProcess
{
    private static readonly string Assembly = Path.Combine(AppContext.BaseDirectory, "Amsaa.Scheduler.dll");

    // The tool ships tuned for deadlines and long runs. These runtime settings suit the tests' hundreds of short runs.
    private static readonly Dictionary<string, string> ShortRunSettings = new()
    {
        // Compile quickly at first, and optimise only the methods that are called 1,024 times.
        ["DOTNET_TieredCompilation"] = "1",
        ["DOTNET_TieredPGO"] = "0",
        ["DOTNET_TC_CallCountThreshold"] = "0x400",

        // Mapping each page of compiled code twice is a tenth of a short run.
        ["DOTNET_EnableWriteXorExecute"] = "0",

        // An idle thread sleeps at once, and leaves its core to the other tests.
        ["DOTNET_ThreadPool_UnfairSemaphoreSpinLimit"] = "0",
    };

    /// <summary>The program and its first argument.</summary>
    public static string[] Command => [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Assembly];

    public static ChildProcess Start(params string[] arguments) => Start(new Dictionary<string, string>(), arguments);

    public static ChildProcess Start(IReadOnlyDictionary<string, string> environment, params string[] arguments) =>
        StartThrough([], environment, arguments);

    /// <summary>With the tool's own runtime settings, for a benchmark or a test of a real deadline.</summary>
    public static ChildProcess StartAsShipped(params string[] arguments)
    {
        Dictionary<string, string?> unset = ShortRunSettings.Keys.ToDictionary(name => name, string? (_) => null);
        return Start(unset, arguments);
    }

    /// <param name="launcher">A program and its first arguments, which is given the command to run.</param>
    public static ChildProcess StartThrough(
        string[] launcher, IReadOnlyDictionary<string, string> environment, string[] arguments)
    {
        var variables = new Dictionary<string, string>(ShortRunSettings);
        foreach ((string name, string value) in environment)
        {
            variables[name] = value;
        }

        string[] command = [.. launcher, .. Command, .. arguments];
        return new ChildProcess(command[0], command[1..], variables);
    }

    public static async Task<Finished> RunAsync(params string[] arguments)
    {
        await using ChildProcess amsaa = Start(arguments);
        amsaa.Input.Close();
        return await amsaa.WaitForExitAsync();
    }
}
