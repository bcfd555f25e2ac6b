using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Amsaa.Portfolios.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli;

/// <summary>Where commands write. Text goes through <see cref="Plain"/>, so nothing in it acts as markup or as an escape.</summary>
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

    public static Text Plain(string text, Style? style = null) => new(UserText.Printable(text), style);

    /// <summary>One write, so that lines from several threads stay whole.</summary>
    public static void Say(this IAnsiConsole console, string line, Style? style = null) =>
        console.Write(new Text(UserText.Printable(line) + "\n", style));

    public static Table NewTable(params string[] headings) =>
        new Table().Border(TableBorder.Rounded).BorderColor(Color.Grey).AddColumns([.. headings.Select(heading => new TableColumn(Plain(heading, Bold)))]);

    public static Table AddPlainRow(this Table table, params string[] cells) => table.AddRow(cells.Select(cell => Plain(cell)));

    public static void WriteJson<T>(T document) => Console.Out.WriteLine(Json(document));

    public static string Json<T>(T document) => JsonSerializer.Serialize(document, JsonOptions);

    public static void WriteProblems(IAnsiConsole console, IEnumerable<InputProblem> problems)
    {
        foreach (InputProblem problem in problems)
        {
            console.WriteLine();
            console.Say(problem.Line is null ? problem.Place : $"line {problem.Line}: {problem.Place}", Bold);
            console.Say($"  {problem.Cause}");
            console.Say($"  Fix: {problem.Fix}", Color.Green);
        }
    }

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
