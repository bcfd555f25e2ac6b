using System.Text.Json;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Web.Api;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>What an action did, or would do. It goes by the event's fields, so a new action needs no code.</summary>
internal static class ReceiptPrinter
{
    private static readonly OrderedDictionary<BookedValue, string> RowNames = new()
    {
        [BookedValue.Result] = "result",
        [BookedValue.Outcome] = "outcome",
        [BookedValue.Start] = "started",
        [BookedValue.End] = "finished",
        [BookedValue.Cost] = "cost",
        [BookedValue.Revenue] = "revenue",
    };

    public static void Write(ActionReceipt receipt)
    {
        ShownFields? fields =
            receipt.Data is null ? null : JsonSerializer.Deserialize<ShownFields>(receipt.Data.Text, WireJson.Options);
        if (fields is null)
        {
            Terminal.Out.Say($"Nothing to do: it is already so, at version {receipt.Version}.");
            return;
        }

        string?[] names = [Name("project", fields.Project), Name("task", fields.Task), Name("lab", fields.Lab)];
        string subject = string.Join(", ", names.OfType<string>());
        string what = receipt.Stored
            ? $"Stored {receipt.Type} at version {receipt.Version}"
            : $"Would store {receipt.Type}";
        Terminal.Heading(subject.Length == 0 ? $"{what}." : $"{what}: {subject}.");
        if (receipt.Type == "task-pinned")
        {
            Terminal.Out.Say($"Expected cost of the pin: {Describe(fields.ExpectedCost)}.");
        }

        if (fields is { Old: { } old, New: { } corrected })
        {
            WriteCorrection(old, corrected);
        }

        if (fields.Start is { } starts)
        {
            string change = fields.Changed ? ", in place of what was proposed" : "";
            Terminal.Out.Say($"{StatusPrinter.Describe(starts)}{change}.");
        }
    }

    private static string? Name(string noun, string? id) => id is null ? null : $"{noun} {UserText.Quote(id)}";

    private static string Describe(OverrideCost? cost) => cost switch
    {
        null => "could not be worked out in time",
        _ when cost.Low == cost.High => $"{NumberText.Money(cost.Mean)}, exactly",
        _ => $"{NumberText.Money(cost.Mean)}, "
            + $"with a 95% interval of {NumberText.Money(cost.Low)} to {NumberText.Money(cost.High)}",
    };

    private static void WriteCorrection(Booking old, Booking corrected)
    {
        static string ExactTime(DateTimeOffset time) => $"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss.FFFFFFF}Z";

        IEnumerable<string[]> rows = BookingChange.Between(old, corrected, outcome => outcome, ExactTime)
            .OrderBy(change => RowNames.IndexOf(change.Value))
            .Select(change => new[] { RowNames[change.Value], change.Old, change.New });
        Terminal.WriteTable(["", "Old", "New"], rows);
    }

    private sealed record ShownFields(
        string? Project,
        string? Task,
        string? Lab,
        OverrideCost? ExpectedCost,
        Booking? Old,
        Booking? New,
        PossibleStart[]? Start,
        bool Changed);
}
