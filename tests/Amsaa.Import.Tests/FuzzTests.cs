using System.Text;
using System.Text.RegularExpressions;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Files;
using static Amsaa.Import.Tests.Sample;

namespace Amsaa.Import.Tests;

/// <summary>
/// Each case has its own seed, so a failure happens again on every run. AMSAA_FUZZ_FACTOR multiplies the cases.
/// </summary>
public sealed class FuzzTests
{
    private const string EveryColumn =
        "Project,Task,Outcome,Success,After,Best,Duration,Worst,Cost,PoS,Revenue,Falls from,Zero at,Release,Lab,"
        + "Staff (of 4),Resources,Status,Started,Order";

    private const string Full = $"""
        {EveryColumn}
        A,one,,,,1,2,4,10,0.5,900,5,2027-06-01,,x,1,2 cages,passed,,1
        A,two,good,yes,,,3,,20,0.6,,,,,x,2,,running,2026-12-30,2
        A,two,bad,no,,,3,,20,0.4,,,,,,,,,,
        A,three,good,yes,good,,3,,20,1,,,,,y,,,,,3
        B,one,,,,,2,,15,70%,800,,,3,,,,,,
        B,two,,,,,5,6,25,90%,,,,,,,,,,
        """;

    private static readonly int Factor =
        int.TryParse(Environment.GetEnvironmentVariable("AMSAA_FUZZ_FACTOR"), out int factor) ? factor : 1;

    private static readonly string[] OddCells =
    [
        "", "-", "0", "1", "-1", "100", "0.5", "0%", "1e17", "1e99", "1e-99", "999999999999999999 bn",
        "99999999999999 years", "0.0000001 ms", "20000", "46461", "2031", "\"1,250\"", "\"", "(", "1900-01-01",
        "9000-12-31", "00/00/00", "03/04/27", "Q4 2027", "#N/A", "=A1", "Total", "A", "one", "good", "yes", "no",
        "failed", "passed", "running", "\u001b[2J", "İ", "💊", "1 cages; 2 cages", "PTRS", "NPV", "Cost ($bn)", "Uses",
        "Uses (of 1)", "Weeks", "Task", "Result", new string('9', 200),
    ];

    private static readonly string[] OddXmlValues =
    [
        "", "0", "-1", "14", "4294967295", "9e19", "1e308", "NaN", "A0", "XFD1048576", "A1:A1048576", "s", "e", "b",
        "d", "hidden", "_xD800_", "_x0000_",
    ];

    [Fact]
    public void Any_values_in_any_cells_give_a_portfolio_or_the_reason()
    {
        string[] sheets =
            [Full.Replace("Revenue", "NPV"), Full, With("Success probability", "PTRS", "Revenue,", "NPV,")];

        double imported = ShareImported(Repetition.Of(600, 1_500), (seed, random) =>
        {
            string[][] cells = [.. sheets[seed % sheets.Length].Split('\n').Select(line => line.Split(','))];
            for (int hits = random.Next(1, 4); hits > 0; hits--)
            {
                string[] row = cells[random.Next(cells.Length)];
                row[random.Next(row.Length)] = OddCells[random.Next(OddCells.Length)];
            }

            return Encoding.UTF8.GetBytes(string.Join('\n', cells.Select(row => string.Join(',', row))));
        });

        Assert.InRange(imported, 1 / 15.0, 14 / 15.0);
    }

    [Fact]
    public void Damaged_text_gives_a_portfolio_or_the_reason() =>
        AssertSomeImport(Repetition.Of(300, 1_000), (seed, random) =>
        {
            Encoding encoding = seed % 4 == 0 ? Encoding.Unicode : Encoding.UTF8;
            return Damaged(encoding.GetBytes(seed % 3 == 0 ? Text : Full), seed, random);
        });

    [Fact]
    public void A_damaged_zip_file_gives_a_portfolio_or_the_reason()
    {
        byte[] workbook = Workbooks.Clean();

        AssertSomeImport(Repetition.Of(150, 500), (seed, random) => Damaged([.. workbook], seed, random));
    }

    [Fact]
    public void Any_values_in_the_XML_of_a_workbook_give_a_portfolio_or_the_reason()
    {
        const string AttributeOrText = "(?<==\")[^\"/]*(?=\")|(?<=>)[^<]+";
        string[] parts =
            [Workbooks.FirstSheet, Workbooks.FirstSheet, "xl/workbook.xml", "xl/styles.xml", "xl/sharedStrings.xml"];
        byte[] workbook = Workbooks.Clean(sheet =>
        {
            sheet.Range("A2:A3").Merge();
            sheet.Range("E2:E4").Style.NumberFormat.Format = "0.0%";
        });

        AssertSomeImport(Repetition.Of(150, 500), (seed, random) =>
        {
            string part = parts[seed % parts.Length];
            return workbook.Edited(part, xml => Regex.Replace(xml, AttributeOrText, SometimesOdd));

            string SometimesOdd(Match value) =>
                random.Next(60) == 0 ? OddXmlValues[random.Next(OddXmlValues.Length)] : value.Value;
        });
    }

    private static byte[] Damaged(byte[] bytes, int seed, Random random)
    {
        for (int hits = random.Next(1, 4); hits > 0; hits--)
        {
            int at = random.Next(bytes.Length);
            bytes[at] = seed % 2 == 0 ? (byte)random.Next(256) : bytes[random.Next(bytes.Length)];
        }

        return seed % 10 == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
    }

    /// <summary>If all were refused, or none, the cases would test only one side of the importer.</summary>
    private static void AssertSomeImport(int cases, Func<int, Random, byte[]> fileOf) =>
        Assert.True(ShareImported(cases, fileOf) is > 0 and < 1);

    private static double ShareImported(int cases, Func<int, Random, byte[]> fileOf) =>
        Enumerable.Range(0, cases * Factor).Average(seed =>
        {
            var random = new Random(seed);
            return IsImported(fileOf(seed, random), random, seed) ? 1 : 0;
        });

    /// <summary>Answers every question at random, and checks each result on the way.</summary>
    private static bool IsImported(byte[] bytes, Random random, int seed)
    {
        ImportOptions options = Options;
        for (int round = 0; round < 20; round++)
        {
            ImportResult result = ImportFile(bytes, options);
            bool hasReason = result.Problems.Length > 0 || result.OpenQuestions.Any();
            Assert.True(hasReason == (result.Portfolio is null), $"Seed {seed} gives no reason.");
            string[] messages =
            [
                .. result.Problems.Select(problem => problem.ToString()),
                .. result.Questions.Select(question => question.Text),
                .. result.Reading.Notes,
            ];
            Assert.DoesNotContain(string.Concat(messages), char.IsControl);
            if (result.Portfolio is { } portfolio)
            {
                Assert.Empty(PortfolioReader.Read(PortfolioWriter.Write(portfolio)).Problems);
                return true;
            }

            if (result.OpenQuestions.FirstOrDefault() is not { } open)
            {
                return false;
            }

            options = options.Answering(open.Topic, open.Choices[random.Next(open.Choices.Length)].Value);
        }

        throw new InvalidOperationException($"Seed {seed} never stops asking.");
    }
}
