using System.Diagnostics;
using System.Globalization;
using Amsaa.Benchmarks.Harness;
using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;

namespace Amsaa.Benchmarks.Sections;

/// <summary>Times the real program on a log of a million events, from its start to its exit, and takes its peak memory.</summary>
internal static class Auditing
{
    private const int Events = 1_000_000, EventsPerHead = 2;

    // The kernel's own count, which no sampling could miss. Linux gives it in KiB.
    private const string PeakOfChild = """
        import resource, subprocess, sys
        code = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
        print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
        sys.exit(code)
        """;

    public static void Run(Bench bench)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("amsaa-audit-");
        try
        {
            string PathOf(string name) => Path.Combine(folder.FullName, name);
            Dictionary<string, int> types = Write(PathOf("long.db"), PathOf("heads"));
            Markdown.Line($"{Events:N0} events in {new FileInfo(PathOf("long.db")).Length / 1e6:N0} MB: "
                + string.Join(", ", types.OrderByDescending(type => type.Value).Select(type => $"{type.Value:N0} {type.Key}")));
            string[] store = ["--store", $"sqlite:{PathOf("long.db")}", "--portfolio", LongLog.Id];
            Markdown.Header("Command", "Time", "Events a second", "Peak memory");
            Measure(bench, "`replay`", ["replay", .. store]);
            Measure(bench, "`replay --history`", ["replay", .. store, "--history"]);
            Measure(bench, "`verify`", ["verify", .. store]);
            Measure(bench, $"`verify`, with {Events / EventsPerHead:N0} unsigned heads", ["verify", .. store, "--heads", PathOf("heads")]);
            Measure(bench, "`export`", ["export", .. store]);
            Measure(bench, "`export --json`", ["export", .. store, "--json"]);
            Measure(bench, "`export --format csv`", ["export", .. store, "--format", "csv"]);
            Measure(bench, "`export --format html`", ["export", .. store, "--format", "html"]);
            RunAmsaa(["export", .. store, "--output", PathOf("long.jsonl")]);
            Measure(bench, "`replay` of the export", ["replay", PathOf("long.jsonl")]);
            Measure(bench, "`verify` of the export", ["verify", PathOf("long.jsonl")]);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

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
                heads.Write(stored.Version % EventsPerHead == 0 ? new PublishedHead(stored.Portfolio, stored.Version, stored.Hash, StoredTime.Write(stored.RecordedAt)).Line() : "");
            }
        }

        return types;
    }

    /// <summary>The middle time and the highest peak.</summary>
    private static void Measure(Bench bench, string name, string[] arguments)
    {
        (double Seconds, double Bytes)[] runs = [.. Enumerable.Range(0, Math.Max(1, (int)(3 * bench.Effort))).Select(_ => RunAmsaa(arguments)).Order()];
        double seconds = runs[runs.Length / 2].Seconds;
        Markdown.Row(name, $"{seconds:F1} s", $"{Math.Round(Events / seconds / 1000) * 1000:N0}", $"{runs.Max(run => run.Bytes) / 1e6:F0} MB");
    }

    private static (double Seconds, double Bytes) RunAmsaa(string[] arguments)
    {
        string[] command = ["-c", PeakOfChild, "dotnet", Path.Combine(AppContext.BaseDirectory, "Amsaa.Scheduler.dll"), .. arguments];
        var clock = Stopwatch.StartNew();
        using Process python = Process.Start(new ProcessStartInfo("python3", command) { RedirectStandardOutput = true });
        string peak = python.StandardOutput.ReadToEnd();
        python.WaitForExit();
        return python.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, 1024 * double.Parse(peak, CultureInfo.InvariantCulture))
            : throw new InvalidOperationException($"amsaa {string.Join(' ', arguments)} exited with {python.ExitCode}.");
    }
}
