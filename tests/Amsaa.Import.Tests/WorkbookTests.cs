using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Writing;
using Amsaa.Portfolios.Model;
using ClosedXML.Excel;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;
using static Amsaa.Import.Tests.Sample;
using static Amsaa.Import.Tests.Workbooks;

namespace Amsaa.Import.Tests;

public sealed class WorkbookTests
{
    private const string EndOfRows = "</x:sheetData>";

    [Fact]
    public void Formats_merges_and_a_title_change_nothing()
    {
        byte[] workbook = Clean(sheet =>
        {
            sheet.Range("E2:E4").Style.NumberFormat.Format = "0%";
            sheet.Range("D2:D4").Style.NumberFormat.Format = "#,##0.00 [$€-407];[Red]-#,##0.00";
            sheet.Range("F2:F4").Style.NumberFormat.Format = "0.0,,\"M\"";
            sheet.Range("C2:C4").Style.NumberFormat.Format = "0 \"days\"";
            sheet.Cell("E2").Value = 0.1 * 7;
            sheet.Cell("D3").Value = "1.250,00";
            sheet.Cell("B2").CreateRichText().ClearText().AddText("Pot").SetBold().AddText("ency");
            sheet.Range("A2:A3").Merge();
            sheet.Range("F2:F3").Merge();
            sheet.Row(1).InsertRowsAbove(2);
            sheet.Range("A1:H1").Merge().FirstCell().Value = "Pipeline";
        });

        Cultures.InEach(() => ImportFile(workbook).AssertClean());
        SheetReading reading = ImportFile(workbook).Reading;
        Assert.Equal(("Plan", 3, "€"), (reading.Sheet, reading.HeaderRow, reading.Currency));
    }

    [Theory]
    [InlineData(9)]
    [InlineData(10)]
    public void A_cost_in_a_built_in_percentage_format_is_refused(int format) =>
        ImportFile(Clean(sheet => sheet.Cell("D4").Style.NumberFormat.NumberFormatId = format))
            .AssertProblem("D4", "\"9500%\" does not fit");

    [Fact]
    public void An_M_after_the_digits_of_a_format_is_not_a_month() =>
        ImportFile(Clean(sheet => sheet.Range("D2:D4").Style.NumberFormat.Format = "#,##0 M")).AssertClean();

    [Fact]
    public void A_formula_is_read_by_its_saved_value_and_one_with_none_is_named()
    {
        ImportFile(Clean().Edited(FirstSheet, "<x:v>95</x:v>", "<x:f>1+1</x:f><x:v>95</x:v>")).AssertClean();
        ImportFile(Clean(sheet => sheet.Cell("G4").FormulaA1 = "14*2"))
            .AssertProblem("G4", "\"=14*2\" is a formula with no saved value");
        ImportFile(Clean(sheet => sheet.Cell("A4").Value = XLError.CellReference))
            .AssertProblem("A4", "\"#REF!\" is a formula's error");
    }

    [Theory]
    [InlineData("0", 46461)]
    [InlineData("1", 44999)]
    public void A_date_is_counted_from_the_epoch_of_its_workbook(string from1904, int serial)
    {
        byte[] workbook = Clean(sheet =>
        {
            sheet.Range("H2:H3").Value = serial;
            sheet.Cell("H2").Style.NumberFormat.Format = "[$-409]d-mmm-yy;@";
        }).Edited("xl/workbook.xml", "<x:workbookPr ", $"<x:workbookPr date1904=\"{from1904}\" ");

        Assert.Equal(Canonical(Json), Canonical(ImportFile(workbook).Valid() with { Start = null }));
    }

    [Fact]
    public void The_one_visible_sheet_with_headings_is_read_and_two_are_asked_about()
    {
        byte[] Two(bool hidden) => Clean(sheet =>
        {
            IXLWorksheet old = sheet.CopyTo("Last year", 1);
            old.Cell("D4").Value = 1;
            old.Visibility = hidden ? XLWorksheetVisibility.Hidden : XLWorksheetVisibility.Visible;
            sheet.Workbook.AddWorksheet("Read me", 1).Cell("A1").Value = "Project notes";
        });

        byte[] oneVisible = Two(hidden: true);
        ImportFile(oneVisible).AssertClean();
        ImportFile(oneVisible).AssertNote("hidden sheet \"Last year\"");
        Portfolio lastYear = ImportFile(oneVisible, Options.Answering(QuestionTopic.Sheet, "Last year")).Valid();
        Assert.Equal(1, lastYear.Projects[1].Tasks[0].Outcomes[0].Cost);

        byte[] bothVisible = Two(hidden: false);
        Question question = ImportFile(bothVisible).AssertAsks(QuestionTopic.Sheet, null);
        Assert.Equal(["Last year", "Plan", "Read me"], question.Choices.Select(choice => choice.Value));
        ImportFile(bothVisible, Options.Answering(QuestionTopic.Sheet, "plan")).AssertClean();
    }

    [Fact]
    public void A_problem_names_its_sheet_and_a_hidden_row_is_noted()
    {
        SheetProblem problem = Assert.Single(ImportFile(Clean(sheet => sheet.Range("D2:D3").Merge())).Problems);

        Assert.Equal("sheet \"Plan\", row 3, column \"Cost\" (D3)", problem.Place.ToString());
        ImportFile(Clean(sheet => sheet.Row(3).Hide())).AssertNote("row 3: The row is hidden");
    }

    [Fact]
    public void A_huge_declared_size_costs_nothing()
    {
        const string LastCell = """<x:row r="1048576"><x:c r="XFD1048576"><x:v>1</x:v></x:c></x:row>""";
        const string HugeMerge = """<x:mergeCells><x:mergeCell ref="J1:XFC1048576"/></x:mergeCells>""";
        byte[] workbook = Clean()
            .Edited(FirstSheet, "A1:H4", "A1:XFD1048576")
            .Edited(FirstSheet, EndOfRows, LastCell + EndOfRows + HugeMerge);

        ImportFile(workbook).AssertClean();
    }

    [Fact]
    public void A_workbook_that_would_exhaust_the_reader_is_refused()
    {
        const string RowOfFirstString = """<x:row><x:c t="s"><x:v>0</x:v></x:c></x:row>""";
        byte[] clean = Clean();
        byte[] padded = clean.Edited(FirstSheet, EndOfRows, new string(' ', SheetLimits.UnpackedBytes) + EndOfRows);
        byte[] deep = clean.Edited(FirstSheet, "<x:v>95</x:v>", string.Concat(Enumerable.Repeat("<x:is>", 100_000)));
        byte[] entity = clean.Edited(FirstSheet, "<x:worksheet ", "<!DOCTYPE x [<!ENTITY a \"aaaa\">]><x:worksheet ");
        byte[] repeatedText = clean
            .Edited("xl/sharedStrings.xml", ">Project<", $">{new string('P', 1_000_000)}<")
            .Edited(FirstSheet, EndOfRows, string.Concat(Enumerable.Repeat(RowOfFirstString, 50)) + EndOfRows);

        ImportFile(padded).AssertProblem(null, "64 MB when unpacked");
        ImportFile(deep).AssertProblem(null, "levels of XML");
        ImportFile(entity).AssertProblem(null, "damaged");
        ImportFile(repeatedText).AssertProblem(null, "40,000,000 characters");
        ImportFile(clean.Edited("content.xml", _ => "<office/>")).AssertProblem(null, ".ods");
    }

    [Fact]
    public void The_template_is_a_valid_workbook_that_imports()
    {
        byte[] template = TemplateWorkbook.Write();
        ImportResult result = ImportFile(template);

        AssertValid(template);
        Assert.Equal([3, 2], result.Valid().Projects.Select(project => project.Tasks.Length));
        Assert.DoesNotContain(result.Reading.Columns, column => column.Meaning == ColumnMeaning.Ignore);
    }

    [Fact]
    public void Text_is_written_as_text_and_never_as_a_formula() => Cultures.InEach(() =>
    {
        string[] texts = ["=1+1", "+1", "-1", "@SUM(A1)", "<img src=x onerror=alert(1)>", " 007 ", "💊"];
        var time = new DateTime(2027, 3, 4, 9, 30, 0);
        object[][] rows = [.. texts.Select(text => new object[] { text, time, 1250.5m }), ["a\u0001\uFFFF\uD800"]];
        byte[] bytes = WorkbookWriter.Write(new OutputSheet("Out", ["=A2", "When"], rows));
        using var book = new XLWorkbook(new MemoryStream(bytes));
        IXLWorksheet sheet = book.Worksheet("Out");

        AssertValid(bytes);
        Assert.DoesNotContain(sheet.CellsUsed(), cell => cell.HasFormula);
        Assert.Equal(texts, texts.Select((_, row) => sheet.Cell(row + 2, 1).GetText()));
        Assert.True(sheet.Cell("A2").Style.IncludeQuotePrefix);
        Assert.Equal((time, 1250.5), (sheet.Cell("B2").GetDateTime(), sheet.Cell("C2").GetDouble()));
    });

    [Fact]
    public void Text_that_looks_like_an_escape_reads_back()
    {
        object[] row = ["_x0041_", "Potency", 1, 1m, new Percent(0.5m), 9m];
        byte[] bytes = WorkbookWriter.Write(new OutputSheet("Out", Headings.Split(','), [row]));

        Assert.Equal("_x0041_", ImportFile(bytes).Valid().Projects[0].Id);
    }

    private static void AssertValid(byte[] workbook)
    {
        using SpreadsheetDocument document = SpreadsheetDocument.Open(new MemoryStream(workbook), isEditable: false);
        Assert.Empty(new OpenXmlValidator().Validate(document).Select(error => error.Description));
    }
}
