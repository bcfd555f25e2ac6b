using System.Diagnostics;
using System.Globalization;
using Amsaa.Benchmarks.Harness;
using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;

namespace Amsaa.Benchmarks.Sections;

/// <summary>
/// Times the real program on a log of a million events, from its start to its exit, and takes its peak memory.
/// </summary>
internal static class Auditing
{
    private const int Events = 1_000_000;
    private const int EventsPerHead = 2;

    // The kernel's own count, which no sampling could miss. Linux gives it in KiB.
    private const string PeakOfChild = """
        import resource, subprocess, sys
        code = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
        print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
        sys.exit(code)
        """;

    public static void Run(Bench bench)
    {
        using var folder = new ScratchFolder();
        string log = folder.PathOf("long.db");
        string heads = folder.PathOf("heads");
        string export = folder.PathOf("long.jsonl");
        IEnumerable<string> counts = Write(log, heads)
            .OrderByDescending(type => type.Value)
            .Select(type => $"{type.Value:N0} {type.Key}");
        Markdown.Line($"{Events:N0} events in {new FileInfo(log).Length / 1e6:N0} MB: {string.Join(", ", counts)}");

        string[] store = ["--store", $"sqlite:{log}", "--portfolio", LongLog.Id];
        Markdown.Header("Command", "Time", "Events a second", "Peak memory");
        Measure(bench, "`replay`", ["replay", .. store]);
        Measure(bench, "`replay --history`", ["replay", .. store, "--history"]);
        Measure(bench, "`verify`", ["verify", .. store]);
        const int HeadCount = Events / EventsPerHead;
        Measure(bench, $"`verify`, with {HeadCount:N0} unsigned heads", ["verify", .. store, "--heads", heads]);
        Measure(bench, "`export`", ["export", .. store]);
        Measure(bench, "`export --json`", ["export", .. store, "--json"]);
        Measure(bench, "`export --format csv`", ["export", .. store, "--format", "csv"]);
        Measure(bench, "`export --format html`", ["export", .. store, "--format", "html"]);
        RunAmsaa(["export", .. store, "--output", export]);
        Measure(bench, "`replay` of the export", ["replay", export]);
        Measure(bench, "`verify` of the export", ["verify", export]);
    }

    /// <returns>How many events there are of each type.</returns>
    private static Dictionary<string, int> Write(string path, string headsPath)
    {
        using var store = new SqliteEventStore(path);
        using StreamWriter heads = File.CreateText(headsPath);
        Dictionary<string, int> types = [];
        foreach (StoredEvent[] events in new LongLog().Events().Take(Events).Chunk(10_000))
        {
            store.TryAppendAsync(events, CancellationToken.None).Wait();
            foreach (StoredEvent stored in events)
            {
                types[stored.Type] = types.GetValueOrDefault(stored.Type) + 1;
                if (stored.Version % EventsPerHead == 0)
                {
                    string time = StoredTime.Write(stored.RecordedAt);
                    heads.Write(new PublishedHead(stored.Portfolio, stored.Version, stored.Hash, time).Line());
                }
            }
        }

        return types;
    }

    /// <summary>The middle time and the highest peak.</summary>
    private static void Measure(Bench bench, string name, string[] arguments)
    {
        int count = Math.Max(1, (int)(3 * bench.Effort));
        (double Seconds, double Bytes)[] runs =
            [.. Enumerable.Range(0, count).Select(_ => RunAmsaa(arguments)).Order()];
        double seconds = runs[runs.Length / 2].Seconds;
        double eventsPerSecond = Math.Round(Events / seconds / 1000) * 1000;
        Markdown.Row(name, $"{seconds:F1} s", $"{eventsPerSecond:N0}", $"{runs.Max(run => run.Bytes) / 1e6:F0} MB");
    }

    private static (double Seconds, double Bytes) RunAmsaa(string[] arguments)
    {
        string program = Path.Combine(AppContext.BaseDirectory, "Amsaa.Scheduler.dll");
        var start = new ProcessStartInfo("python3", ["-c", PeakOfChild, "dotnet", program, .. arguments])
        {
            RedirectStandardOutput = true,
        };
        var clock = Stopwatch.StartNew();
        using Process python = Process.Start(start);
        string peak = python.StandardOutput.ReadToEnd();
        python.WaitForExit();
        if (python.ExitCode != 0)
        {
            throw new InvalidOperationException($"amsaa {string.Join(' ', arguments)} exited with {python.ExitCode}.");
        }

        return (clock.Elapsed.TotalSeconds, 1024 * double.Parse(peak, CultureInfo.InvariantCulture));
    }
}
