using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Importing;

/// <summary>Says how a sheet was read, on standard error, since standard output may hold the portfolio.</summary>
internal static class ImportPrinter
{
    private const int MostSkippedRowsListed = 10;

    public static void WriteReading(SheetReading reading)
    {
        IAnsiConsole console = Terminal.Error;
        if (reading.HeaderRow is { } header)
        {
            string source = reading.Sheet is { } sheet
                ? $"the sheet {UserText.Quote(sheet)}"
                : $"{reading.Encoding} text, separated by {reading.Separator}s";
            console.Say($"Read {source}, with headings in row {header}.");
        }

        ColumnReading[] used = [.. reading.Columns.Where(column => column.Meaning != ColumnMeaning.Ignore)];
        ColumnReading[] ignored = [.. reading.Columns.Where(column => column.Meaning == ColumnMeaning.Ignore)];
        console.SayEach(used.Select(column => $"  {NameOf(column)}: {column.Meaning.Name()}"), Color.Grey);
        if (ignored.Length > 0)
        {
            console.Say($"Ignored columns: {string.Join(", ", ignored.Select(NameOf))}.");
        }

        IEnumerable<SkippedRow> listed = reading.SkippedRows.Take(MostSkippedRowsListed);
        console.SayEach(listed.Select(row => $"Skipped row {row.Row} ({row.Reason}): {row.Text}"));
        int unlisted = reading.SkippedRows.Length - MostSkippedRowsListed;
        if (unlisted > 0)
        {
            console.Say($"Skipped {NumberText.Count(unlisted, "more row")}.");
        }

        console.SayEach(reading.Notes.Select(note => $"Note: {note}"), Color.Yellow);
    }

    public static void WriteRefusal(string name, ImportResult result, bool json)
    {
        Question[] questions = [.. result.OpenQuestions];
        string?[] counts =
        [
            result.Problems.Length > 0 ? NumberText.Count(result.Problems.Length, "problem") : null,
            questions.Length > 0 ? NumberText.Count(questions.Length, "open question") : null,
        ];
        string message = $"{name} has {string.Join(" and ", counts.OfType<string>())}.";
        Terminal.Error.Say($"amsaa: {message}");
        Terminal.Error.WriteProblems(
            result.Problems.Select(problem => new InputProblem(problem.Place.ToString(), problem.Cause, problem.Fix)));
        Array.ForEach(questions, WriteQuestion);
        if (json)
        {
            Terminal.WriteJson(RefusalJson(message, result));
        }
    }

    private static void WriteQuestion(Question question)
    {
        Terminal.Error.WriteLine();
        Terminal.Error.Say(question.Place.ToString(), Terminal.Bold);
        Terminal.Error.Say($"  {question.Text}");
        IEnumerable<string> choices = question.Choices
            .Select(choice => $"  {question.Topic.Option} {AsArgument(choice.Value)}: {choice.Meaning}");
        Terminal.Error.SayEach(choices, Color.Green);
    }

    private static object RefusalJson(string error, ImportResult result) => new
    {
        error,
        problems = result.Problems.Select(problem => new
        {
            place = problem.Place.ToString(),
            sheet = problem.Place.Sheet,
            row = problem.Place.Row,
            column = problem.Place.Column,
            cause = problem.Cause,
            fix = problem.Fix,
        }),
        questions = result.OpenQuestions.Select(question => new
        {
            place = question.Place.ToString(),
            sheet = question.Place.Sheet,
            row = question.Place.Row,
            column = question.Place.Column,
            text = question.Text,
            option = question.Topic.Option,
            choices = question.Choices,
        }),
        reading = result.Reading,
    };

    private static string NameOf(ColumnReading column) => $"{column.Letter} \"{column.Heading}\"";

    private static string AsArgument(string value) =>
        value.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_' or '=') ? value : $"\"{value}\"";
}
