using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>One value that a correction changed. Amounts keep every digit, or a small change would not show.</summary>
public sealed record BookingChange(BookedValue Value, string Old, string New)
{
    public static IEnumerable<BookingChange> Between(
        Booking old, Booking corrected, Func<string, string> showOutcome, Func<DateTimeOffset, string> showTime)
    {
        return Enum.GetValues<BookedValue>()
            .Where(value => Show(old, value) != Show(corrected, value))
            .Select(value => new BookingChange(value, Show(old, value) ?? "none", Show(corrected, value) ?? "none"));

        string? Show(Booking booking, BookedValue value) => (value, booking) switch
        {
            (BookedValue.Result, { Result: { } result }) => SentenceParts.Word(result),
            (BookedValue.Outcome, { Outcome: { } outcome }) => showOutcome(outcome),
            (BookedValue.Cost, { Cost: { } cost }) => SentenceParts.Amount(cost),
            (BookedValue.Start, _) => showTime(booking.StartedAt),
            (BookedValue.End, { FinishedAt: { } end }) => showTime(end),
            (BookedValue.Revenue, { Revenue: { } revenue }) => SentenceParts.Amount(revenue),
            _ => null,
        };
    }
}

public enum BookedValue
{
    Result,
    Outcome,
    Cost,
    Start,
    End,
    Revenue,
}
