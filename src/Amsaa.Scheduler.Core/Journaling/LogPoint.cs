using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.Journaling;

/// <summary>A point in a log: a version, a recorded time, or with neither the end.</summary>
public sealed record LogPoint(long? Version = null, DateTimeOffset? Time = null)
{
    public const string Advice = "Give a version from 1, or a time with its offset such as 2027-01-26T14:04:00Z.";

    public static bool TryParse(string text, [NotNullWhen(true)] out LogPoint? point)
    {
        if (long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long version) && version > 0)
        {
            point = new LogPoint(Version: version);
            return true;
        }

        // A query string turns the + of an offset into a space.
        int space = text.LastIndexOf(' ');
        string restored = space > "yyyy-MM-dd".Length ? $"{text[..space]}+{text[(space + 1)..]}" : text;
        point = ReportedTime.Parse(restored)?.Instant is { } time ? new LogPoint(Time: time) : null;
        return point is not null;
    }

    /// <summary>Checks and folds the log from its first event. Null when it has no state at this point.</summary>
    public async Task<PortfolioState?> ReplayAsync(IAsyncEnumerable<StoredEvent> events)
    {
        FoldedLog log = FoldedLog.Empty;
        await foreach (StoredEvent stored in events)
        {
            // An event's time is believed only once its hash has been checked.
            FoldedLog next = log.Follow(stored);
            if (stored.RecordedAt > Time)
            {
                break;
            }

            log = next;
            if (stored.Version == Version)
            {
                return log.State;
            }
        }

        return Version is null ? log.State : null;
    }
}
