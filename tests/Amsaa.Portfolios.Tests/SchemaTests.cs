using NJsonSchema;

namespace Amsaa.Portfolios.Tests;

public sealed class SchemaTests
{
    [Fact]
    public async Task The_schema_and_the_reader_accept_the_examples()
    {
        JsonSchema schema = await LoadAsync();
        string inTheManual = Published("portfolio.md").Split("```")[1]["json".Length..];
        string[] examples =
            [Sample.FileText, InitialProgressTests.WithEverySetting(), Published("pipeline.json"), inTheManual];
        Assert.All(examples, text =>
        {
            Assert.Empty(schema.Validate(text));
            Assert.Empty(schema.Validate(Sample.Canonical(Sample.Valid(text))));
        });
    }

    [Theory]
    [InlineData("\"release\"", "\"relaese\"")]
    [InlineData("\"release\": 2", "\"release\": \"soon\"")]
    [InlineData("\"duration\": 3", "\"duration\": 0")]
    [InlineData("\"duration\": 3", "\"duration\": 20001")]
    [InlineData("\"duration\": 3,", "")]
    [InlineData("260", "-260")]
    [InlineData("0.6", "60")]
    [InlineData("\"staff\": 5", "\"staff\": 5.5")]
    [InlineData("\"1w\"", "\"7\"")]
    public async Task The_schema_and_the_reader_refuse_the_same_fault(string old, string faulty)
    {
        Assert.NotEmpty((await LoadAsync()).Validate(Sample.With(old, faulty)));
        Assert.Null(Sample.Read(Sample.With(old, faulty)).Portfolio);
    }

    private static Task<JsonSchema> LoadAsync() =>
        JsonSchema.FromJsonAsync(Published("portfolio.schema.json"), TestContext.Current.CancellationToken);

    private static string Published(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, name));
}
