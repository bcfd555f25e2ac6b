using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.Journaling;

/// <summary>One event of a log, with the state on each side of it.</summary>
/// <param name="Fact">Null when its data cannot be read.</param>
/// <param name="Before">Null for the first event, and from the first damage on.</param>
/// <param name="After">Null from the first damage on.</param>
public sealed record FoldedEvent(
    StoredEvent Stored, PortfolioEvent? Fact, PortfolioState? Before, PortfolioState? After);
