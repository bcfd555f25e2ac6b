using System.CommandLine;
using System.Text;
using System.Text.Json;
using Amsaa.Import;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Writing;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli.Importing;

internal static class ImportCommand
{
    private const string Standard = "-";

    public static Command Create()
    {
        Argument<string?> sheet = new("sheet") { Description = "A CSV, TSV or xlsx file, or - for standard input.", Arity = ArgumentArity.ZeroOrOne };
        Option<string?> output = new("--output", "-o") { Description = "The portfolio file to write. [default: standard output]", HelpName = "file" };
        Option<string?> template = new("--template") { Description = "Write a new workbook to fill in, and import nothing.", HelpName = "file" };
        var options = new SheetOptions();
        var command = new Command("import", "Turn a spreadsheet into a portfolio file.") { sheet, output };
        Array.ForEach([.. options.All, template], command.Options.Add);
        command.SetAction(parsed => (parsed.GetValue(sheet), parsed.GetValue(template)) switch
        {
            (['-', '-', ..], _) => throw UsageError.Of(parsed),
            ({ } path, null) => Import(path, options.Read(parsed), parsed.GetValue(output) is Standard ? null : parsed.GetValue(output), parsed.GetValue(CommonOptions.Json)),
            (null, { } path) when parsed.GetValue(output) is null => WriteTemplate(path, parsed.GetValue(CommonOptions.Json)),
            _ => throw new CommandException(ExitCode.BadInput, "Give a sheet to import, or else --template alone. See amsaa import --help."),
        });
        return command;
    }

    private static int Import(string path, ImportOptions options, string? output, bool json)
    {
        string name = path == Standard ? "Standard input" : path;
        if (PortfolioFile.TryReadBytes(path, out ReadOnlyMemory<byte> bytes) is { } unreadable)
        {
            throw new CommandException(ExitCode.BadInput, $"{name} cannot be read.") { Problems = [unreadable] };
        }

        ImportResult result = SheetImporter.Import(bytes, path == Standard ? "" : path, options);
        ImportPrinter.WriteReading(result.Reading);
        if (result.Portfolio is not { } portfolio)
        {
            ImportPrinter.WriteRefusal(name, result, json);
            return ExitCode.BadInput;
        }

        if (output is null)
        {
            Console.Out.Write(Encoding.UTF8.GetString(Readable(portfolio)));
        }
        else
        {
            Save(output, "--output", Readable(portfolio), IsCopyOf(output, bytes.Span) ? "It is the sheet itself." : null);
        }

        Terminal.Error.Say($"Imported {UserText.Quote(portfolio.Name)}{(output is null ? "" : $" to {output}")}: {ValidateCommand.Describe(portfolio)}.");
        if (json && output is not null)
        {
            Terminal.WriteJson(new { file = output, reading = result.Reading });
        }

        return ExitCode.Done;
    }

    private static int WriteTemplate(string path, bool json)
    {
        Save(path, "--template", TemplateWorkbook.Write(), Path.Exists(path) ? "It exists, and may have been filled in."
            : path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase) ? null
            : "A workbook's name must end in .xlsx.");
        Terminal.Error.Say($"Wrote {path}. Fill it in, and give it to amsaa import.");
        if (json)
        {
            Terminal.WriteJson(new { file = path });
        }

        return ExitCode.Done;
    }

    /// <summary>Indented, unless that would take it over the limit for a file.</summary>
    private static byte[] Readable(Portfolio portfolio)
    {
        byte[] compact = PortfolioWriter.Write(portfolio);
        using var document = JsonDocument.Parse(compact);
        return Encoding.UTF8.GetBytes(Terminal.Json(document) + "\n") is { Length: <= Limits.FileBytes } indented ? indented : compact;
    }

    // By content, so that no link or other spelling of the path gets past it.
    private static bool IsCopyOf(string path, ReadOnlySpan<byte> sheet) =>
        File.Exists(path) && (File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path)) is { Exists: true } file && file.Length == sheet.Length
        && PortfolioFile.TryReadBytes(path, out ReadOnlyMemory<byte> held) is null && held.Span.SequenceEqual(sheet);

    private static void Save(string path, string option, byte[] content, string? objection)
    {
        try
        {
            File.WriteAllBytes(path, objection is null ? content : throw new IOException(objection));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CommandException(ExitCode.BadInput, $"{option} {UserText.Quote(path)} cannot be written: {error.Message} Name another file.");
        }
    }
}
