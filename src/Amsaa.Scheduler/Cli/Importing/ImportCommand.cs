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

internal sealed class ImportCommand : Command
{
    private readonly Argument<string?> _sheet = new("sheet")
    {
        Description = "A CSV, TSV or xlsx file, or - for standard input.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly SheetOptions _options = new();
    private readonly Option<string?> _output =
        CommonOptions.Output("The portfolio file to write. [default: standard output]");
    private readonly Option<string?> _template =
        NewOption.Text("--template", "file", "Write a new workbook to fill in, and import nothing.");

    public ImportCommand()
        : base("import", "Turn a spreadsheet into a portfolio file.")
    {
        this.AddAll([_sheet, _output, .. _options.All, _template]);
        SetAction(Run);
    }

    private int Run(ParseResult parsed) => (parsed.GetValue(_sheet), parsed.GetValue(_template)) switch
    {
        // The parser has taken a mistyped option for the sheet.
        (['-', '-', ..], _) => throw UsageError.Of(parsed),
        ({ } sheet, null) => Import(sheet, _options.Read(parsed), parsed.OutputPath(_output), parsed.WantsJson()),
        (null, { } template) when parsed.GetValue(_output) is null => WriteTemplate(template, parsed.WantsJson()),
        _ => throw new BadInputException("Give a sheet to import, or else --template alone. See amsaa import --help."),
    };

    private int Import(string path, ImportOptions options, string? output, bool json)
    {
        if (!InputFile.TryRead(path, out ReadOnlyMemory<byte> sheet, out InputProblem? unreadable))
        {
            throw new BadInputException($"{InputFile.NameOf(path)} cannot be read.") { Problems = [unreadable] };
        }

        ImportResult result = SheetImporter.Import(sheet, path == InputFile.StandardInput ? "" : path, options);
        ImportPrinter.WriteReading(result.Reading);
        if (result.Portfolio is not { } portfolio)
        {
            ImportPrinter.WriteRefusal(InputFile.NameOf(path), result, json);
            return ExitCode.BadInput;
        }

        if (output is null)
        {
            Console.Out.Write(Encoding.UTF8.GetString(Format(portfolio)));
        }
        else if (Holds(output, sheet.Span))
        {
            throw CannotWrite(_output, output, "It is the sheet itself.");
        }
        else
        {
            Save(_output, output, Format(portfolio));
        }

        string target = output is null ? "" : $" to {output}";
        string contents = ValidateCommand.Describe(portfolio);
        Terminal.Error.Say($"Imported {UserText.Quote(portfolio.Name)}{target}: {contents}.");
        if (json && output is not null)
        {
            Terminal.WriteJson(new { file = output, reading = result.Reading });
        }

        return ExitCode.Done;
    }

    private int WriteTemplate(string path, bool json)
    {
        if (Path.Exists(path))
        {
            throw CannotWrite(_template, path, "It exists, and may have been filled in.");
        }

        if (!path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase))
        {
            throw CannotWrite(_template, path, "A workbook's name must end in .xlsx.");
        }

        Save(_template, path, TemplateWorkbook.Write());
        Terminal.Error.Say($"Wrote {path}. Fill it in, and give it to amsaa import.");
        if (json)
        {
            Terminal.WriteJson(new { file = path });
        }

        return ExitCode.Done;
    }

    /// <summary>Indented, unless that would take it over the limit for a file.</summary>
    private static byte[] Format(Portfolio portfolio)
    {
        byte[] compact = PortfolioWriter.Write(portfolio);
        using var document = JsonDocument.Parse(compact);
        byte[] indented = Encoding.UTF8.GetBytes(Terminal.Json(document) + "\n");
        return indented.Length <= Limits.FileBytes ? indented : compact;
    }

    // Comparing content, and not paths, also catches a link to the sheet.
    private static bool Holds(string path, ReadOnlySpan<byte> content)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        FileInfo file = File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path);
        return file.Exists
            && file.Length == content.Length
            && InputFile.TryRead(path, out ReadOnlyMemory<byte> held, out _)
            && held.Span.SequenceEqual(content);
    }

    private static void Save(Option option, string path, byte[] content)
    {
        try
        {
            File.WriteAllBytes(path, content);
        }
        catch (Exception error) when (error.IsFileError())
        {
            throw CannotWrite(option, path, error.Message);
        }
    }

    private static BadInputException CannotWrite(Option option, string path, string reason) =>
        new(option.Name, path, $"cannot be written: {reason} Name another file.");
}
