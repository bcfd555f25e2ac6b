using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;
using ClosedXML.Excel;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

public sealed class ImportTests(Chromium chromium, SharedDaemons daemons) : BrowserTest(chromium, daemons)
{
    // With one lab, Alder goes first: it is worth more, and loses that sooner.
    private const string Sheet = """
        Compound,Stage,Duration (weeks),Cost,PoS,Revenue,Revenue falls from,Revenue zero at,Owner
        Alder,Screen,2,$100,70%,9000,6,20,Biology
        ,Tox,4,$500,80%,,,,Safety
        Birch,Screen,3,$120,60%,4000,30,90,Biology
        """;

    private ILocator Finish => Page.GetByRole(AriaRole.Form, new() { Name = "Finish" });

    private ILocator Starts => Section("The decision").GetByRole(AriaRole.Listitem);

    private ILocator Past => Section("A moment in the past");

    [Fact]
    public async Task A_sheet_is_followed_from_its_upload_through_the_bench_and_back_through_history()
    {
        await StartOwnDaemonAsync();
        await Page.GotoAsync(Url);
        await Page.EvaluateAsync("window.neverReloaded = true");
        await Link("Import a spreadsheet").ClickAsync();
        await UploadAsync(Sheet);
        await Button("Use $ as the currency").ClickAsync();
        await Expect(Section("Preview"))
            .ToContainTextAsync(new Regex(@"(?s)Alder.*\$9,000.*Tox.*4 weeks.*\$500.*80%"));
        await Page.GetByLabel("A planner must accept").CheckAsync();
        await Button("Start the portfolio").ClickAsync();

        await Link("Why").ClickAsync();
        await Expect(Starts).ToHaveTextAsync([new Regex("Alder · Screen")]);
        await Button("Accept").ClickAsync();
        await Expect(Section("The decision")).ToContainTextAsync("accepted");
        IPage bench = await Page.Context.NewPageAsync();
        await bench.GotoAsync($"{Url}/bench?portfolio=discovery");
        await bench.GetByRole(AriaRole.Button, new() { Name = "Finish", Exact = true }).ClickAsync();
        await bench.GetByLabel("Passed").CheckAsync();
        await bench.GetByRole(AriaRole.Button, new() { Name = "Report the result" }).ClickAsync();

        await Expect(Starts).ToHaveTextAsync([new Regex("Alder · Tox")]);
        await Button("Accept").ClickAsync();
        await Expect(bench.GetByRole(AriaRole.Region, new() { Name = "Alder · Tox" })).ToBeVisibleAsync();
        await Link("History").ClickAsync();
        await Expect(Past).ToContainTextAsync("version 6 of 6");
        await Page.GetByRole(AriaRole.Slider).PressAsync("ArrowLeft");
        await Expect(Past).ToContainTextAsync(new Regex("(?s)version 5 of 6.*Tox"));
        await Page.GetByRole(AriaRole.Slider).PressAsync("Home");
        await Expect(Past).ToContainTextAsync(new Regex("(?s)version 1 of 6.*defined the portfolio"));
        Assert.True(await Page.EvaluateAsync<bool>("window.neverReloaded === true"));
    }

    [Fact]
    public async Task A_column_is_mapped_a_question_is_answered_and_a_problem_is_fixed_before_anything_starts()
    {
        string sheet = Sheet.Replace("Revenue,", "NPV,").Replace("Cost", "Outlay");
        await OpenImportAsync();
        await Page.SetViewportSizeAsync(768, 1024);

        await UploadAsync(sheet.Replace("Tox,4", "Tox,soon"));
        await Expect(Section("Problems")).ToContainTextAsync("say which column holds it under Columns.");
        await Page.GetByLabel("Meaning of column D").SelectOptionAsync("Cost");
        await Expect(Section("Problems")).ToContainTextAsync(new Regex("(?s)\\(C3\\).*\"soon\" is not a number"));
        await Expect(Button("Start the portfolio")).ToBeDisabledAsync();
        await Accessibility.AssertPassesAsync(Page);
        Assert.True(await FitsWidthAsync());
        await UploadAsync(sheet);
        await Expect(Finish).ToContainTextAsync("Answer the questions above.");
        await Section("Questions").GetByLabel("after the tasks' costs").CheckAsync();
        await Expect(Section("Preview")).ToContainTextAsync("Earns 9,600");
        await Page.GetByLabel("Labs", new() { Exact = true }).FillAsync("2");

        // A slow click, during which the page is drawn again.
        await Button("Start the portfolio").HoverAsync();
        await Page.Mouse.DownAsync();
        await Expect(Finish).ToContainTextAsync("for 2 labs");
        await Page.Mouse.UpAsync();

        await Expect(Section("In the labs")).ToContainTextAsync(new Regex("(?s)Alder · Screen.*Birch · Screen"));
    }

    [Fact]
    public async Task A_revision_shows_its_differences_and_is_refused_if_someone_else_revised_first()
    {
        await OpenImportAsync();
        await UploadAsync(Sheet);
        await Button("Start the portfolio").ClickAsync();
        await Expect(Section("In the labs")).ToContainTextAsync("Alder · Screen");
        await Link("Import").ClickAsync();
        await UploadAsync(Sheet.Replace("4000", "5000"));
        await Button("Start the portfolio").ClickAsync();
        await Expect(Finish.GetByRole(AriaRole.Alert))
            .ToContainTextAsync($"There is already a portfolio \"{Portfolio.Id}\"");

        await Page.GetByLabel("Use it to").SelectOptionAsync($"Revise {Portfolio.Id}");
        await Expect(Section("Differences").Locator("tbody tr"))
            .ToHaveTextAsync([new Regex("(?s)Birch.*revenue.*4000.*5000")]);
        string definition = (await Portfolio.GetAsync("/definition")).Body;
        await Portfolio.ReviseAsync(definition.Replace("\"cost\":120", "\"cost\":150"), "*", reason: "Quote");
        await GiveReasonAsync("A new forecast");
        await Expect(Finish.GetByRole(AriaRole.Alert)).ToContainTextAsync("Someone else has revised");
        await Expect(Section("Differences").Locator("tbody tr")).ToHaveCountAsync(3);
        await Button("Revise the portfolio").ClickAsync();

        JsonNode revised = (await Portfolio.WaitForEventsAsync("portfolio-revised", 2))[1]["data"];
        Assert.Equal("A new forecast", revised.Text("reason"));
        Assert.Equal(5000, (int)revised["portfolio"]["projects"][1]["revenue"][0]["value"]);
    }

    [Fact]
    public async Task Users_text_stays_text_from_the_upload_to_the_workbook_and_back()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        await OpenImportAsync();

        string sheet = Sheet.Replace("Alder", Markup).Replace("Birch", "=1+1").Replace("Owner", Markup);
        await UploadAsync(sheet, $"{Markup}.csv");
        await Expect(Section("Preview").GetByRole(AriaRole.Rowheader)).ToContainTextAsync([Markup, "=1+1"]);
        await Expect(Section("Columns")).ToContainTextAsync(Markup);
        await Expect(Page.Locator("img:not([src='logo.svg'])")).ToHaveCountAsync(0);
        await Button("Start the portfolio").ClickAsync();
        await Expect(Section("Timeline").Locator(".name b")).ToHaveTextAsync([Markup, "=1+1"]);

        IAPIResponse workbook =
            await Page.APIRequest.GetAsync($"{Url}/export?format=xlsx&portfolio={Uri.EscapeDataString(Markup)}");
        using var book = new XLWorkbook(new MemoryStream(await workbook.BodyAsync()));
        IEnumerable<IXLCell> names = book.Worksheet("Projects").Column(1).CellsUsed().Skip(1);
        Assert.Equal([(Markup, false), ("=1+1", false)], names.Select(cell => (cell.GetText(), cell.HasFormula)));
    }

    [Fact]
    public async Task The_template_and_a_portfolio_file_can_be_uploaded()
    {
        await OpenImportAsync();
        IDownload template = await Page.RunAndWaitForDownloadAsync(() => Link("Download a template").ClickAsync());
        string path = Folder.PathOf(template.SuggestedFilename);
        await template.SaveAsAsync(path);

        await Page.GetByLabel("Spreadsheet or portfolio file").SetInputFilesAsync(path);
        await Expect(Finish).ToContainTextAsync("2 projects with 5 tasks");
        await UploadAsync(Samples.Portfolio(projects: 3), "plan.json");
        await Expect(Finish).ToContainTextAsync("3 projects with 6 tasks");
        await Page.GetByLabel("Name", new() { Exact = true }).FillAsync("renamed");
        await Button("Start the portfolio").ClickAsync();

        await Expect(Page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToHaveTextAsync("renamed");
    }

    [Fact]
    public async Task An_auditor_starts_nothing_even_from_a_form_that_is_already_filled_in()
    {
        string key = AddKey("reviewing", "planner");
        await StartWithKeysAsync();
        await OpenImportAsync();
        await SignInAsync(key);
        await UploadAsync(Sheet);
        await Expect(Button("Start the portfolio")).ToBeEnabledAsync();

        new KeyFile(KeysPath).Change(keys => keys.Select(known => known with { Role = "auditor" }));
        await Page.EvaluateAsync("document.querySelector('form.finish')?.requestSubmit()");

        await Expect(Alert).ToContainTextAsync("may not change portfolios");
        await Expect(Page.Locator(".card")).ToHaveCountAsync(0);
        await Link("Portfolios").ClickAsync();
        await Expect(Page.Locator("main")).ToContainTextAsync("No portfolios yet");
    }

    private Task<IResponse> OpenImportAsync() => Page.GotoAsync(Url + "/import");

    /// <param name="name">A new portfolio is named after its file.</param>
    private async Task UploadAsync(string text, string? name = null)
    {
        ILocator input = Page.GetByLabel("Spreadsheet or portfolio file");
        IElementHandle used = await input.ElementHandleAsync();
        await input.SetInputFilesAsync(new FilePayload
        {
            Name = name ?? $"{Portfolio.Id}.csv",
            MimeType = "text/plain",
            Buffer = Encoding.UTF8.GetBytes(text),
        });

        // The page replaces the input once it has read the file.
        await used.WaitForElementStateAsync(ElementState.Hidden);
    }
}
