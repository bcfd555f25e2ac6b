namespace Amsaa.Scheduler.Storage.Tests;

internal static class Logs
{
    public static StoredEvent Event(string portfolio, long version, string data = "{}") => new()
    {
        Portfolio = portfolio,
        Version = version,
        Type = "task-completed",
        Format = 1,
        Actor = "http",
        OccurredAt = new DateTimeOffset(2027, 1, 4, 9, 0, 0, TimeSpan.FromHours(1)),
        RecordedAt = new DateTimeOffset(2027, 1, 4, 8, 0, 1, 2, 3, TimeSpan.Zero),
        Data = data,
    };

    public static List<StoredEvent> Chained(string portfolio, int count, string data = "{}")
    {
        List<StoredEvent> events = [];
        HashChain chain = HashChain.Empty;
        while (events.Count < count)
        {
            StoredEvent next = chain.Seal(Event(portfolio, events.Count + 1, data));
            events.Add(next);
            chain = chain.Follow(next);
        }

        return events;
    }
}
