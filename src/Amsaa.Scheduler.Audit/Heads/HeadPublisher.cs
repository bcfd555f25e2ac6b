using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Storage;
using Microsoft.Extensions.Hosting;

namespace Amsaa.Scheduler.Audit.Heads;

/// <param name="Key">Null to leave the heads unsigned.</param>
public sealed record HeadSettings(string Path, HeadKey? Key = null);

/// <summary>Each second, and at a stop, adds to a file the head of each log that has grown.</summary>
public sealed class HeadPublisher(
    HeadSettings settings, IEventStore store, Journal journal, TimeProvider clock, ILogger<HeadPublisher> logger)
    : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestWaitAtStop = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, long> _published = [];
    private readonly HashSet<string> _contradicted = [];

    /// <summary>The furthest head of each portfolio in the file, until its log has been compared with it.</summary>
    private Dictionary<string, PublishedHead>? _earlier;
    private long _length;
    private string? _lastFailure;

    /// <summary>The file cannot be written, or a log contradicts it.</summary>
    public bool IsBlocked => _lastFailure is not null || _contradicted.Count > 0;

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        // The file may be on a mount that has hung.
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(LongestWaitAtStop);
        await base.StopAsync(patience.Token);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            await TryPublishAsync();

            // The thread that asks for the stop must not go on to write, since the file may hang.
            await Task.Delay(Interval, stoppingToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        }

        await TryPublishAsync();
    }

    private async Task TryPublishAsync()
    {
        try
        {
            await PublishAsync();
            _lastFailure = null;
        }
        catch (Exception error)
        {
            if (_lastFailure != error.Message)
            {
                _lastFailure = error.Message;
                logger.HeadsNotPublished(settings.Path, UserText.Printable(error.Message));
            }
        }
    }

    private async Task PublishAsync()
    {
        _earlier ??= ReadEarlier();
        foreach (PublishedHead head in _earlier.Values.ToList())
        {
            await CompareAsync(head);
            _earlier.Remove(head.Portfolio);
        }

        // A file that was moved away begins again with every head.
        if (Length() < _length)
        {
            _published.Clear();
        }

        List<PublishedHead> heads = [];
        foreach ((string portfolio, HashChain chain) in journal.Chains)
        {
            if (!_contradicted.Contains(portfolio) && chain.Version > _published.GetValueOrDefault(portfolio))
            {
                string now = StoredTime.Write(clock.GetUtcNow());
                var head = new PublishedHead(portfolio, chain.Version, chain.Hash, now);
                heads.Add(settings.Key?.Sign(head) ?? head);
            }
        }

        if (heads.Count > 0)
        {
            AppendOnlyFile.Add(settings.Path, string.Concat(heads.Select(head => head.Line())));
            heads.ForEach(head => _published[head.Portfolio] = head.Version);
        }

        _length = Length();
    }

    private long Length() => new FileInfo(settings.Path) is { Exists: true } file ? file.Length : 0;

    private Dictionary<string, PublishedHead> ReadEarlier()
    {
        Dictionary<string, PublishedHead> furthest = [];
        string? firstFault = null;
        foreach (HeadLine line in Length() > 0 ? PublishedHead.AllIn(settings.Path) : [])
        {
            if (line.Head is not { } head)
            {
                firstFault ??= $"line {line.Number} is not a head: {line.Fault}";
            }
            else if (!furthest.TryGetValue(head.Portfolio, out PublishedHead? known) || known.Version < head.Version)
            {
                furthest[head.Portfolio] = head;
            }
        }

        return furthest.Count > 0 || firstFault is null
            ? furthest
            : throw new InvalidDataException($"It holds something else, and is left alone: {firstFault}.");
    }

    /// <summary>To sign the head of a log that was cut or rewritten would vouch for the forgery.</summary>
    private async Task CompareAsync(PublishedHead earlier)
    {
        try
        {
            StoredEvent? stored = await store
                .ReadAsync(earlier.Portfolio, earlier.Version, CancellationToken.None)
                .FirstOrDefaultAsync();
            if (stored?.Hash == earlier.Hash)
            {
                _published[earlier.Portfolio] = earlier.Version;
                return;
            }
        }
        catch (LogDamagedException)
        {
            // An event that cannot be read is not the one that was published.
        }

        _contradicted.Add(earlier.Portfolio);
        logger.HeadContradicted(new(earlier.Portfolio), earlier.Version, settings.Path);
    }
}
