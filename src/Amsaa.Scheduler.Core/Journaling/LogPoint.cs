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
        // A query string turns the + of an offset into a space.
        int space = text.LastIndexOf(' ');
        string restored = space > "yyyy-MM-dd".Length ? $"{text[..space]}+{text[(space + 1)..]}" : text;
        point = long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long version) && version > 0 ? new LogPoint(Version: version)
            : ReportedTime.Parse(restored)?.Instant is { } time ? new LogPoint(Time: time)
            : null;
        return point is not null;
    }

    /// <summary>Checks and folds the log from its first event. Null when it has no state at this point.</summary>
    public async Task<PortfolioState?> ReplayAsync(IAsyncEnumerable<StoredEvent> log)
    {
        FoldedLog head = FoldedLog.Empty;
        await foreach (StoredEvent stored in log)
        {
            // An event's time is believed only once its hash has been checked.
            FoldedLog next = head.Follow(stored);
            if (stored.RecordedAt > Time)
            {
                break;
            }

            head = next;
            if (stored.Version == Version)
            {
                return head.State;
            }
        }

        return Version is null ? head.State : null;
    }
}
