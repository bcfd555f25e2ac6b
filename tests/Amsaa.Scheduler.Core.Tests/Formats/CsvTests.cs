using System.Globalization;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Formats;
using CsvHelper;
using CsvHelper.Configuration;

namespace Amsaa.Scheduler.Core.Tests.Formats;

public sealed class CsvTests
{
    [Fact]
    public void Text_and_ids_are_quoted_and_headings_and_numbers_are_not()
    {
        Assert.Equal("a,b\r\n", Csv.Headings(["a", "b"]));
        Assert.Equal(
            "\"say \"\"hi\"\"\",\"P1\",\"\",,-1.5\r\n", Csv.Row(["say \"hi\"", new ProjectId("P1"), "", null, -1.5]));
    }

    [Theory]
    [InlineData("a;=1", "\"a;'=1\"")]
    [InlineData("a; \"@1", "\"a;' \"\"@1\"")]
    [InlineData(" -1", "\"' -1\"")]
    public void Formulas_that_the_library_would_let_through_are_escaped(string text, string cell)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            InjectionOptions = InjectionOptions.Escape,
        };
        var byLibrary = new StringWriter();
        using (var library = new CsvWriter(byLibrary, configuration))
        {
            library.WriteField(text, shouldQuote: true);
            library.NextRecord();
        }

        Assert.Equal(cell.Replace("'", "") + "\r\n", byLibrary.ToString());
        Assert.Equal(cell + "\r\n", Csv.Row([text]));
    }
}
