using System.Globalization;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.Journaling;

/// <summary>A log that has been checked and folded up to some version.</summary>
/// <param name="State">Null while the log is empty.</param>
public sealed record FoldedLog(HashChain Chain, PortfolioState? State)
{
    public static FoldedLog Empty { get; } = new(HashChain.Empty, null);

    /// <summary>
    /// The seed of a decision planned on this version: 48 bits of the last hash. So nobody can choose it, it is new for
    /// each decision, and a JSON reader that uses doubles gets it exactly.
    /// </summary>
    public ulong Seed => ulong.Parse(Chain.Hash.AsSpan(0, 12), NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    /// <exception cref="LogDamagedException">The event does not belong here.</exception>
    public FoldedLog Follow(StoredEvent next) => Follow(next, out _);

    public FoldedLog Follow(StoredEvent next, out PortfolioEvent fact)
    {
        HashChain chain = Chain.Follow(next);
        try
        {
            fact = EventJson.Read(next.Type, next.Format, next.Data);
            return new FoldedLog(chain, Fold.Apply(State, fact, next.RecordedAt, next.Trace));
        }
        catch (InvalidDataException error)
        {
            throw new LogDamagedException(next.Version, error.Message, error);
        }
    }
}
