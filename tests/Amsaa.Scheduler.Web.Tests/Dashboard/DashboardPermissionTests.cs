using System.Reflection;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Access.SigningIn;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Dashboard;
using Amsaa.Scheduler.Web.Dashboard.Data;
using Amsaa.Testing.Daemons;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

/// <summary>Whatever a browser sends, all that it can make a page do is call the commands and the queries.</summary>
public sealed class DashboardPermissionTests : AccessTest
{
    [Fact]
    public async Task An_auditor_is_refused_every_call_that_changes_anything()
    {
        await StartAsync();
        JsonNode[] running = await DefineAsync();
        Portfolio other = PortfolioReader.Read(Encoding.UTF8.GetBytes(Samples.Portfolio(projects: 3))).Portfolio;
        DashboardCommands commands = SignIn<DashboardCommands>(new Caller("key:audit", [Role.Auditor]));

        await AssertRefusesAllAsync<DashboardCommands>(
        [
            .. ActionKind.All.Select(
                kind => new Call(nameof(commands.ActAsync), () => commands.ActAsync("discovery", Example(kind)))),
            new(nameof(commands.ReportAsync), () => commands.ReportAsync("discovery", Started(running[0]))),
            new(nameof(commands.DefineAsync), () => commands.DefineAsync("other", other)),
            new(nameof(commands.ReviseAsync), () => commands.ReviseAsync("discovery", other, 1, "Test")),
        ]);

        Assert.Equal(2, (await ListAsync(Admin, Discovery + "/events")).Length);
        Assert.Single(await ListAsync(Admin, "/api/v1/portfolios"));
    }

    [Fact]
    public async Task A_lab_is_refused_every_query_that_reads_a_portfolio()
    {
        await StartAsync();
        await DefineAsync();
        DashboardQueries queries = SignIn<DashboardQueries>(new Caller("key:bench", [Role.Lab]));
        Snapshot bench = await queries.SnapshotAsync("discovery", Permission.SeeCommands, Cancel);

        await AssertRefusesAllAsync<DashboardQueries>(
        [
            new(nameof(queries.ListAsync), () => queries.ListAsync(Cancel)),
            new(nameof(queries.SnapshotAsync), () => queries.SnapshotAsync("discovery", Permission.Read, Cancel)),
            new(nameof(queries.IndexAsync), () => queries.IndexAsync("discovery", Cancel)),
            new(nameof(queries.VerifyAsync), () => queries.VerifyAsync("discovery", Cancel)),
            new(nameof(queries.ForecastAsync), () => queries.ForecastAsync(bench, Cancel)),
            new(nameof(queries.WhatIfAsync), () => queries.WhatIfAsync("discovery", [], Cancel)),
        ]);
    }

    [Fact]
    public async Task Limits_to_labs_and_portfolios_hold()
    {
        await StartAsync();
        JsonNode[] running = await DefineAsync();
        var oneLab = new Caller("key:bench", [Role.Lab], Labs: [running[0].Text("lab")]);
        DashboardCommands bench = SignIn<DashboardCommands>(oneLab);
        DashboardQueries elsewhere = SignIn<DashboardQueries>(new Caller("key:elsewhere", [Role.Admin], ["other"]));

        await bench.ReportAsync("discovery", Started(running[0]));
        await Assert.ThrowsAsync<ForbiddenException>(() => bench.ReportAsync("discovery", Started(running[1])));
        Assert.Empty(await elsewhere.ListAsync(Cancel));
        await Assert.ThrowsAsync<ForbiddenException>(() => elsewhere.IndexAsync("discovery", Cancel));
        await Assert.ThrowsAsync<ForbiddenException>(() => elsewhere.WhatIfAsync("discovery", [], Cancel));
    }

    [Fact]
    public void No_page_holds_a_service_that_checks_no_permissions()
    {
        const BindingFlags AnyProperty = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance;
        Type[] unguarded =
        [
            typeof(IEventStore), typeof(Journal), typeof(DefinitionHandler), typeof(ReportHandler),
            typeof(ActionHandler), typeof(Forecaster), typeof(LogIndexCache), typeof(ForecastCache),
            typeof(LogVerifier), typeof(IServiceProvider),
        ];
        Type[] held =
        [
            .. typeof(App).Assembly.GetTypes()
                .Where(typeof(IComponent).IsAssignableFrom)
                .SelectMany(page => page.GetProperties(AnyProperty))
                .Select(property => property.PropertyType),
        ];

        Assert.Contains(typeof(DashboardCommands), held);
        Assert.Empty(held.Intersect(unguarded));
    }

    /// <summary>Also fails if the service has an asynchronous method that no call tries.</summary>
    private static async Task AssertRefusesAllAsync<TService>(Call[] calls)
    {
        IEnumerable<string> methods = typeof(TService)
            .GetMethods(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly)
            .Where(method => method.ReturnType.IsAssignableTo(typeof(Task)))
            .Select(method => method.Name);

        Assert.Equal(methods.Order(), calls.Select(call => call.Method).Distinct().Order());
        await Assert.AllAsync(calls, call => Assert.ThrowsAsync<ForbiddenException>(call.RunAsync));
    }

    private static JsonObject Started(JsonNode command) => new()
    {
        ["type"] = "task-started",
        ["reportId"] = command.Text("commandId"),
        ["commandId"] = command.Text("commandId"),
    };

    /// <summary>Gives a service as a page of the caller's would have it.</summary>
    private TService SignIn<TService>(Caller caller)
    {
        SignIns signIns = Daemon.Services.GetRequiredService<SignIns>();
        var signingIn = new DefaultHttpContext { RequestServices = Daemon.Services };
        signIns.Begin(signingIn, () => new Identity.Known(caller));

        var opening = new DefaultHttpContext();
        opening.Request.Headers.Cookie = signingIn.Response.Headers.SetCookie.ToString().Split(';')[0];
        signIns.Identify(opening);

        IServiceProvider page = Daemon.Services.CreateScope().ServiceProvider;
        AuthenticationStateProvider authentication = page.GetRequiredService<AuthenticationStateProvider>();
        ((IHostEnvironmentAuthenticationStateProvider)authentication)
            .SetAuthenticationState(Task.FromResult(new AuthenticationState(opening.User)));
        return page.GetRequiredService<TService>();
    }

    private static PortfolioAction Example(ActionKind kind)
    {
        var fields = new JsonObject { ["reason"] = "Test" };
        if (kind.Fields.Contains(ActionField.Project))
        {
            fields["project"] = "A";
        }

        if (kind.Fields.Contains(ActionField.Proposal))
        {
            fields["proposal"] = 2;
        }

        return ActionReader.Read(kind, Encoding.UTF8.GetBytes(fields.ToJsonString())).Action!;
    }

    private sealed record Call(string Method, Func<Task> RunAsync);
}
