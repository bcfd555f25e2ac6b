namespace Amsaa.Scheduler.Storage;

/// <summary>Copies a log to another store, hashes included. It only appends, so it can be run again to go on.</summary>
public static class LogCopy
{
    private const int BatchEvents = 500;
    private const int BatchCharacters = 250_000;

    /// <returns>The end of the source's log, which the target now holds, and how many events it lacked.</returns>
    /// <exception cref="LogDamagedException">The source's log is damaged. Nothing was copied.</exception>
    /// <exception cref="LogsDifferException">The target has a log of its own, which is left alone.</exception>
    public static async Task<(HashChain End, long Copied)> RunAsync(
        IEventStore source, IEventStore target, string portfolio, CancellationToken cancellation)
    {
        // The part before some damage would look like a whole log in the target, so the check comes before any copying.
        HashChain shared = await SharedPartAsync(source, target, portfolio, cancellation);
        HashChain chain = shared;
        List<StoredEvent> batch = [];
        long characters = 0;
        await foreach (StoredEvent next in source.ReadAsync(portfolio, shared.Version + 1, cancellation))
        {
            chain = chain.Follow(next);
            batch.Add(next);
            characters += next.Data.Length;
            if (batch.Count == BatchEvents || characters >= BatchCharacters)
            {
                await AppendAsync(target, batch, cancellation);
                batch = [];
                characters = 0;
            }
        }

        await AppendAsync(target, batch, cancellation);
        return (chain, chain.Version - shared.Version);
    }

    /// <summary>Checks the source's whole chain, and finds how much of it the target holds already.</summary>
    private static async Task<HashChain> SharedPartAsync(
        IEventStore source, IEventStore target, string portfolio, CancellationToken cancellation)
    {
        await using IAsyncEnumerator<StoredEvent> copies =
            target.ReadAsync(portfolio, 1, cancellation).GetAsyncEnumerator(cancellation);
        HashChain chain = HashChain.Empty;
        HashChain shared = HashChain.Empty;
        await foreach (StoredEvent original in source.ReadAsync(portfolio, 1, cancellation))
        {
            chain = chain.Follow(original);
            bool targetHasEnded = shared.Version < original.Version - 1;
            if (targetHasEnded || !await HasNextAsync(copies))
            {
                continue;
            }

            if (copies.Current != original)
            {
                throw new LogsDifferException($"The target's log differs from version {original.Version} on.");
            }

            shared = chain;
        }

        if (shared.Version == chain.Version && await HasNextAsync(copies))
        {
            throw new LogsDifferException(
                $"The target's log goes on past version {chain.Version}, where the source's ends.");
        }

        return shared;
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
            throw new LogsDifferException(
                $"Something else appended version {batch[0].Version} to the target's log during the copy.");
        }
    }
}

public sealed class LogsDifferException(string message) : Exception(message);
