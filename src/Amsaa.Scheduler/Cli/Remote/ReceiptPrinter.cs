using System.Text.Json;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Web.Api;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>What an action did, or would do. It goes by the event's fields, so a new action needs nothing here.</summary>
internal sealed class ReceiptPrinter(IAnsiConsole console)
{
    private static readonly OrderedDictionary<BookedValue, string> Rows = new()
    {
        [BookedValue.Result] = "result",
        [BookedValue.Outcome] = "outcome",
        [BookedValue.Start] = "started",
        [BookedValue.End] = "finished",
        [BookedValue.Cost] = "cost",
        [BookedValue.Revenue] = "revenue",
    };

    public void Write(ActionReceipt receipt)
    {
        if (receipt.Data is null || JsonSerializer.Deserialize<Details>(receipt.Data.Text, WireJson.Options) is not { } details)
        {
            console.Say($"Nothing to do: it is already so, at version {receipt.Version}.");
            return;
        }

        (string Noun, string? Id)[] named = [("project", details.Project), ("task", details.Task), ("lab", details.Lab)];
        string about = string.Join(", ", named.Where(part => part.Id is not null).Select(part => $"{part.Noun} {UserText.Quote(part.Id ?? "")}"));
        string what = receipt.Stored ? $"Stored {receipt.Type} at version {receipt.Version}" : $"Would store {receipt.Type}";
        console.Say(about.Length == 0 ? $"{what}." : $"{what}: {about}.", Terminal.Bold);
        if (receipt.Type == "task-pinned")
        {
            console.Say($"Expected cost of the pin: {CostOf(details.ExpectedCost)}.");
        }

        if (details is { Old: { } old, New: { } corrected })
        {
            WriteCorrection(old, corrected);
        }

        if (details.Start is { } starts)
        {
            console.Say($"{StatusPrinter.Starts(starts)}{(details.Changed ? ", in place of what was proposed" : "")}.");
        }
    }

    private static string CostOf(OverrideCost? cost) => cost is null ? "could not be worked out in time"
        : cost.Low == cost.High ? $"{NumberText.Money(cost.Mean)}, exactly"
        : $"{NumberText.Money(cost.Mean)}, with a 95% interval of {NumberText.Money(cost.Low)} to {NumberText.Money(cost.High)}";

    private static string Exactly(DateTimeOffset time) => $"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss.FFFFFFF}Z";

    private void WriteCorrection(Booking old, Booking corrected)
    {
        Table table = Terminal.NewTable("", "Old", "New");
        IEnumerable<BookingChange> changes = BookingChange.Between(old, corrected, outcome => outcome, Exactly);
        foreach (BookingChange change in changes.OrderBy(change => Rows.IndexOf(change.Value)))
        {
            table.AddPlainRow(Rows[change.Value], change.Old, change.New);
        }

        console.Write(table);
    }

    private sealed record Details(string? Project, string? Task, string? Lab, OverrideCost? ExpectedCost, Booking? Old, Booking? New, PossibleStart[]? Start, bool Changed);
}
