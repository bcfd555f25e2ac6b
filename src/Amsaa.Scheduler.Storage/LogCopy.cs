namespace Amsaa.Scheduler.Storage;

/// <summary>Copies a log to another store as it is, hashes included. It only ever appends, so it can be run again to go on.</summary>
public static class LogCopy
{
    private const int BatchEvents = 500, BatchCharacters = 250_000;

    /// <returns>The end of the source's log, which the target now holds, and how many events the target lacked.</returns>
    /// <exception cref="LogDamagedException">The source's log is damaged. Nothing was copied.</exception>
    /// <exception cref="LogsDifferException">The target has a log of its own, which is left alone.</exception>
    public static async Task<(HashChain End, long Copied)> RunAsync(IEventStore source, IEventStore target, string portfolio, CancellationToken cancellation)
    {
        // The part before some damage would look like a whole log in the target, so the check comes before any copying.
        HashChain held = await HeldAsync(source, target, portfolio, cancellation), chain = held;
        List<StoredEvent> batch = [];
        long characters = 0;
        await foreach (StoredEvent next in source.ReadAsync(portfolio, held.Version + 1, cancellation))
        {
            chain = chain.Follow(next);
            batch.Add(next);
            characters += next.Data.Length;
            if (batch.Count == BatchEvents || characters >= BatchCharacters)
            {
                await AppendAsync(target, batch, cancellation);
                (batch, characters) = ([], 0);
            }
        }

        await AppendAsync(target, batch, cancellation);
        return (chain, chain.Version - held.Version);
    }

    /// <summary>Checks the source's whole chain, and finds how much of it the target holds already.</summary>
    private static async Task<HashChain> HeldAsync(IEventStore source, IEventStore target, string portfolio, CancellationToken cancellation)
    {
        await using IAsyncEnumerator<StoredEvent> theirs = target.ReadAsync(portfolio, 1, cancellation).GetAsyncEnumerator(cancellation);
        HashChain chain = HashChain.Empty, held = chain;
        await foreach (StoredEvent ours in source.ReadAsync(portfolio, 1, cancellation))
        {
            chain = chain.Follow(ours);
            if (held.Version == ours.Version - 1 && await HasNextAsync(theirs))
            {
                held = theirs.Current == ours ? chain : throw new LogsDifferException($"The target's log differs from version {ours.Version} on.");
            }
        }

        return held.Version == chain.Version && await HasNextAsync(theirs)
            ? throw new LogsDifferException($"The target's log goes on past version {chain.Version}, where the source's ends.")
            : held;
    }

    private static async Task<bool> HasNextAsync(IAsyncEnumerator<StoredEvent> target)
    {
        try
        {
            return await target.MoveNextAsync();
        }
        catch (LogDamagedException damage)
        {
            throw new LogsDifferException($"The target's log cannot be read. {damage.Message}");
        }
    }

    private static async Task AppendAsync(IEventStore target, List<StoredEvent> batch, CancellationToken cancellation)
    {
        if (batch.Count > 0 && !await target.TryAppendAsync(batch, cancellation))
        {
            throw new LogsDifferException($"Something else appended version {batch[0].Version} to the target's log during the copy.");
        }
    }
}

public sealed class LogsDifferException(string message) : Exception(message);
