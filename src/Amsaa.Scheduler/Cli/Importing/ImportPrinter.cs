using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Importing;

/// <summary>Tells how a sheet was read, and why it was refused. It writes to standard error, which leaves standard output to the portfolio.</summary>
internal static class ImportPrinter
{
    private const int SkippedRowsListed = 10;

    public static void WriteReading(SheetReading reading)
    {
        IAnsiConsole console = Terminal.Error;
        if (reading.HeaderRow is { } header)
        {
            string source = reading.Sheet is { } sheet ? $"the sheet {UserText.Quote(sheet)}" : $"{reading.Encoding} text, separated by {reading.Separator}s";
            console.Say($"Read {source}, with headings in row {header}.");
        }

        foreach (ColumnReading column in reading.Columns.Where(column => column.Meaning != ColumnMeaning.Ignore))
        {
            console.Say($"  {column.Letter} \"{column.Heading}\": {column.Meaning.Name()}", Color.Grey);
        }

        if (reading.Columns.Where(column => column.Meaning == ColumnMeaning.Ignore).ToArray() is [_, ..] ignored)
        {
            console.Say($"Ignored columns: {string.Join(", ", ignored.Select(column => $"{column.Letter} \"{column.Heading}\""))}.");
        }

        foreach (SkippedRow row in reading.SkippedRows.Take(SkippedRowsListed))
        {
            console.Say($"Skipped row {row.Row} ({row.Reason}): {row.Text}");
        }

        if (reading.SkippedRows.Length - SkippedRowsListed is > 0 and var more)
        {
            console.Say($"Skipped {NumberText.Count(more, "more row")}.");
        }

        foreach (string note in reading.Notes)
        {
            console.Say($"Note: {note}", Color.Yellow);
        }
    }

    public static void WriteRefusal(string name, ImportResult result, bool json)
    {
        Question[] questions = [.. result.OpenQuestions];
        (int Count, string Noun)[] counts = [(result.Problems.Length, "problem"), (questions.Length, "open question")];
        string verdict = $"{name} has {string.Join(" and ", counts.Where(found => found.Count > 0).Select(found => NumberText.Count(found.Count, found.Noun)))}.";
        Terminal.Error.Say($"amsaa: {verdict}");
        Terminal.WriteProblems(Terminal.Error, result.Problems.Select(problem => new InputProblem(problem.Place.ToString(), problem.Cause, problem.Fix)));
        foreach (Question question in questions)
        {
            Terminal.Error.WriteLine();
            Terminal.Error.Say(question.Place.ToString(), Terminal.Bold);
            Terminal.Error.Say($"  {question.Text}");
            Array.ForEach([.. question.Choices], choice => Terminal.Error.Say($"  {question.Topic.Option} {AsArgument(choice.Value)}: {choice.Meaning}", Color.Green));
        }

        if (json)
        {
            Terminal.WriteJson(new
            {
                error = verdict,
                problems = result.Problems.Select(problem => new { place = problem.Place.ToString(), problem.Place.Sheet, problem.Place.Row, problem.Place.Column, problem.Cause, problem.Fix }),
                questions = questions.Select(question => new { place = question.Place.ToString(), question.Place.Sheet, question.Place.Row, question.Place.Column, question.Text, question.Topic.Option, question.Choices }),
                reading = result.Reading,
            });
        }
    }

    private static string AsArgument(string value) => value.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_' or '=') ? value : $"\"{value}\"";
}
