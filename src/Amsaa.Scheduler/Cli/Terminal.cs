using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Amsaa.Portfolios.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli;

/// <summary>Where commands write. Text is made printable, so nothing in it acts as markup or as an escape.</summary>
internal static class Terminal
{
    // Wide enough that a pipe or a log gets whole lines.
    private const int RedirectedWidth = 400;

    private static readonly JsonSerializerOptions JsonOptions = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    public static Style Bold { get; } = new(decoration: Decoration.Bold);

    public static IAnsiConsole Out => field ??= Open(Console.Out, Console.IsOutputRedirected);

    /// <summary>For progress and errors, which must stay out of a pipe.</summary>
    public static IAnsiConsole Error => field ??= Open(Console.Error, Console.IsErrorRedirected);

    /// <summary>With <c>--json</c>, standard output holds the document and nothing else.</summary>
    public static IAnsiConsole ForMessages(bool json) => json ? Error : Out;

    /// <summary>For output that is too long to lay out.</summary>
    public static StreamWriter OpenBufferedOutput() => new(Console.OpenStandardOutput(), bufferSize: 1 << 16);

    /// <summary>One write, so that lines from several threads stay whole.</summary>
    public static void Say(this IAnsiConsole console, string line, Style? style = null) =>
        console.Write(new Text(UserText.Printable(line) + "\n", style));

    public static void SayEach(this IAnsiConsole console, IEnumerable<string> lines, Style? style = null)
    {
        foreach (string line in lines)
        {
            console.Say(line, style);
        }
    }

    public static void Heading(string line) => Out.Say(line, Bold);

    public static void Note(string line) => Out.Say(line, Color.Grey);

    public static void WriteError(string message) => Console.Error.WriteLine($"amsaa: {UserText.Printable(message)}");

    public static void WriteProblems(this IAnsiConsole console, IEnumerable<InputProblem> problems)
    {
        foreach (InputProblem problem in problems)
        {
            console.WriteLine();
            console.Say(problem.Line is null ? problem.Place : $"line {problem.Line}: {problem.Place}", Bold);
            console.Say($"  {problem.Cause}");
            console.Say($"  Fix: {problem.Fix}", Color.Green);
        }
    }

    /// <param name="rightAligned">Columns, from 0.</param>
    public static Table NewTable(string[] headings, IEnumerable<string[]> rows, params int[] rightAligned)
    {
        Table table = new Table().Border(TableBorder.Rounded).BorderColor(Color.Grey);
        foreach ((int number, string heading) in headings.Index())
        {
            var column = new TableColumn(new Text(UserText.Printable(heading), Bold));
            table.AddColumn(rightAligned.Contains(number) ? column.RightAligned() : column);
        }

        foreach (string[] cells in rows)
        {
            table.AddRow(cells.Select(cell => new Text(UserText.Printable(cell))));
        }

        return table;
    }

    /// <inheritdoc cref="NewTable"/>
    public static void WriteTable(string[] headings, IEnumerable<string[]> rows, params int[] rightAligned) =>
        Out.Write(NewTable(headings, rows, rightAligned));

    public static void WriteJson<T>(T document) => Console.Out.WriteLine(Json(document));

    public static string Json<T>(T document) => JsonSerializer.Serialize(document, JsonOptions);

    private static IAnsiConsole Open(TextWriter writer, bool redirected)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = redirected ? AnsiSupport.No : AnsiSupport.Detect,
            Interactive = redirected ? InteractionSupport.No : InteractionSupport.Detect,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (redirected || console.Profile.Width <= 0)
        {
            console.Profile.Width = RedirectedWidth;
        }

        return console;
    }
}
