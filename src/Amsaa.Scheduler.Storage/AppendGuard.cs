namespace Amsaa.Scheduler.Storage;

/// <summary>The mistakes of a caller that every store refuses alike.</summary>
internal static class AppendGuard
{
    public static void RequireConsecutive(IReadOnlyList<StoredEvent> events)
    {
        bool IsOutOfPlace(StoredEvent stored, int index) =>
            stored.Portfolio != events[0].Portfolio || stored.Version != events[0].Version + index;

        if (events.Count == 0 || events.Where(IsOutOfPlace).Any())
        {
            throw new ArgumentException("An append holds consecutive events of one portfolio.", nameof(events));
        }
    }

    public static void RequireWritable(bool readOnly)
    {
        if (readOnly)
        {
            throw new InvalidOperationException("The store was opened only for reading.");
        }
    }
}
