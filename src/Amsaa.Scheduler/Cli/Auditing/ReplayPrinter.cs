using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>What <c>replay</c> shows to people.</summary>
internal static class ReplayPrinter
{
    private const int VersionWidth = 5;

    // A drawn table is slow to lay out, and nobody reads this many rows on a screen.
    private const int MostDrawnRows = 1_000;

    public static void WriteState(string id, PortfolioState state)
    {
        Terminal.Heading(StateTable.Title(id, state));
        IEnumerable<string[]> rows = StateTable.Rows(state);
        if (rows.Skip(MostDrawnRows).Any())
        {
            using StreamWriter output = Terminal.OpenBufferedOutput();
            Write(output, rows.Prepend(StateTable.Headings).Select(TabSeparated));
        }
        else
        {
            Terminal.WriteTable(StateTable.Headings, rows);
        }

        Terminal.Out.SayEach(StateTable.Notes(state));
    }

    public static async Task WriteHistoryAsync(IAsyncEnumerable<HistoryEntry> entries, Func<string?> conclusion)
    {
        await using StreamWriter output = Terminal.OpenBufferedOutput();
        await foreach (HistoryEntry entry in entries)
        {
            Write(output, Lines(entry));
        }

        Write(output, conclusion() is { } text ? ["", text] : []);
    }

    public static void WriteExplanation(DecisionExplanation explanation)
    {
        using StreamWriter output = Terminal.OpenBufferedOutput();
        Write(output, Lines(explanation.Decision));
        Section("The news that called for it", explanation.News.SelectMany(Lines));
        Section("What was known", explanation.Known);
        Section("How it was decided", explanation.Basis);
        Section("The alternatives", explanation.Alternatives);
        Section("What was ready, and passed over", explanation.PassedOver);
        Section("What became of the proposal", explanation.Answer);

        void Section(string heading, IEnumerable<string> lines) =>
            Write(output, lines.Any() ? ["", heading, .. lines.Select(line => "  " + line)] : []);
    }

    private static string TabSeparated(string[] cells) => string.Join('\t', cells.Select(UserText.Printable));

    private static IEnumerable<string> Lines(HistoryEntry entry)
    {
        string recorded = ReportedTimes.Show(entry.RecordedAt);
        string occurred = ReportedTimes.Show(entry.OccurredAt);
        string?[] details =
        [
            occurred == recorded ? null : $"It happened at {occurred}.",
            entry.Reason is null ? null : $"Reason: {entry.Reason}",
            .. entry.Details,
        ];
        return details.OfType<string>()
            .Select(line => $"{"",VersionWidth}    {line}")
            .Prepend($"{entry.Version,VersionWidth}  {recorded}  {entry.Sentence}");
    }

    private static void Write(StreamWriter output, IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            output.WriteLine(line);
        }
    }
}
