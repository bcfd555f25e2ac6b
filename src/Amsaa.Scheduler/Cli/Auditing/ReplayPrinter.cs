using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>What <c>replay</c> shows to people.</summary>
internal static class ReplayPrinter
{
    private const int VersionWidth = 5;

    // A drawn table is slow to lay out, and nobody reads this many rows on a screen.
    private const int MostDrawnRows = 1_000;

    public static void Show(string id, PortfolioState state)
    {
        Terminal.Out.Say(StateTable.Title(id, state), Terminal.Bold);
        IEnumerable<string[]> rows = StateTable.Rows(state);
        if (!rows.Skip(MostDrawnRows).Any())
        {
            Terminal.Out.Write(rows.Aggregate(Terminal.NewTable(StateTable.Headings), (table, cells) => table.AddPlainRow(cells)));
        }
        else
        {
            using StreamWriter output = Open();
            Write(output, rows.Prepend(StateTable.Headings).Select(cells => string.Join('\t', cells.Select(UserText.Printable))));
        }

        foreach (string note in StateTable.Notes(state))
        {
            Terminal.Out.Say(note);
        }
    }

    public static async Task ShowAsync(IAsyncEnumerable<HistoryEntry> entries, Func<string?> conclusion)
    {
        await using StreamWriter output = Open();
        await foreach (HistoryEntry entry in entries)
        {
            Write(output, Lines(entry));
        }

        Write(output, conclusion() is { } text ? ["", text] : []);
    }

    public static void Show(DecisionExplanation explanation)
    {
        using StreamWriter output = Open();
        Write(output, Lines(explanation.Decision));
        Section("The news that called for it", explanation.News.SelectMany(Lines));
        Section("What was known", explanation.Known);
        Section("How it was decided", explanation.Basis);
        Section("The alternatives", explanation.Alternatives);
        Section("What was ready, and passed over", explanation.PassedOver);
        Section("What became of the proposal", explanation.Answer);

        void Section(string heading, IEnumerable<string> lines) => Write(output, lines.Any() ? ["", heading, .. lines.Select(line => "  " + line)] : []);
    }

    private static IEnumerable<string> Lines(HistoryEntry entry)
    {
        (string recorded, string occurred) = (ReportedTimes.Show(entry.RecordedAt), ReportedTimes.Show(entry.OccurredAt));
        string?[] more = [occurred == recorded ? null : $"It happened at {occurred}.", entry.Reason is null ? null : $"Reason: {entry.Reason}", .. entry.Details];
        return more.OfType<string>().Select(line => $"{"",VersionWidth}    {line}").Prepend($"{entry.Version,VersionWidth}  {recorded}  {entry.Sentence}");
    }

    private static StreamWriter Open() => new(Console.OpenStandardOutput(), bufferSize: 1 << 16);

    private static void Write(StreamWriter output, IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            output.WriteLine(line);
        }
    }
}
