using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Files;

namespace Amsaa.Planning.Comparing;

/// <summary>
/// Finished runs on disk, one a line. Each entry has a file, named by a hash of all that its runs depend on.
/// </summary>
/// <param name="fresh">Forget what was kept for the entries that are looked up.</param>
public sealed class RunCache(string folder, bool fresh = false)
{
    private static readonly JsonSerializerOptions Complete = new() { RespectRequiredConstructorParameters = true };

    private readonly Dictionary<ContenderRuns, string> _paths = [];

    /// <summary>The first reason why runs could not be read or kept. The comparison goes on without them.</summary>
    public string? FirstError { get; private set; }

    public List<SimulatedRun> Find(ContenderRuns entry, bool closeLabs)
    {
        List<SimulatedRun> runs = [];
        string path = PathOf(entry, closeLabs);
        Attempt(() =>
        {
            Directory.CreateDirectory(folder);
            if (fresh)
            {
                File.Delete(path);
            }
            else if (File.Exists(path))
            {
                runs.AddRange(File.ReadLines(path).Where(line => line.Length > 0).Select(Parse).OfType<SimulatedRun>());
            }
        });
        return runs;
    }

    public void Add(ContenderRuns entry, bool closeLabs, SimulatedRun run) => Attempt(() =>
    {
        // The line break comes first, so that a line which a crash cut short does not spoil the next.
        using var file = new FileStream(PathOf(entry, closeLabs), FileMode.Append, FileAccess.Write, FileShare.None);
        file.Write(Encoding.UTF8.GetBytes("\n" + JsonSerializer.Serialize(run)));
    });

    private static SimulatedRun? Parse(string line)
    {
        try
        {
            return JsonSerializer.Deserialize<SimulatedRun>(line, Complete);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private string PathOf(ContenderRuns entry, bool closeLabs)
    {
        if (!_paths.TryGetValue(entry, out string? path))
        {
            byte[] conditions = JsonSerializer.SerializeToUtf8Bytes(new
            {
                product = typeof(RunCache).Assembly.GetName().Version,
                portfolio = SHA256.HashData(PortfolioWriter.Write(entry.Portfolio)),
                contender = entry.Contender.Version,
                fallback = Planners.VersionOf("priority"),
                entry.Settings,
                closeLabs,
            });
            path = Path.Combine(folder, Convert.ToHexStringLower(SHA256.HashData(conditions)) + ".jsonl");
            _paths[entry] = path;
        }

        return path;
    }

    private void Attempt(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            FirstError ??= error.Message;
        }
    }
}
