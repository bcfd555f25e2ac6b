using System.Xml.Linq;
using Amsaa.Scheduler.Web.Dashboard.Components;
using Amsaa.Scheduler.Web.Dashboard.Data;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Microsoft.AspNetCore.DataProtection.XmlEncryption;
using Microsoft.AspNetCore.Http.Features;
using Radzen;

namespace Amsaa.Scheduler.Web.Dashboard;

/// <summary>Puts the dashboard into the daemon. Its pages run here, and a browser only draws them.</summary>
public static class DashboardSetup
{
    private const string OnlyOurOwn = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; object-src 'none'; base-uri 'self'; frame-ancestors 'none'";
    private const int MostFormBytes = 64 << 10;

    public static void AddTo(WebApplicationBuilder builder)
    {
        // A build leaves the styles and scripts where they came from, with a list of them. A package has them in wwwroot.
        builder.WebHost.UseStaticWebAssets();
        builder.Services.AddRazorComponents().AddInteractiveServerComponents();
        builder.Services.AddRadzenComponents()
            .AddMemoryCache().AddSingleton<LogIndexCache>().AddSingleton<ForecastCache>().AddSingleton<LogVerifier>()
            .AddScoped<DashboardUser>().AddScoped<DashboardQueries>().AddScoped<DashboardCommands>().AddScoped<Prompts>()
            .Configure<KeyManagementOptions>(keys => (keys.XmlRepository, keys.XmlEncryptor) = (new KeysInMemory(), new NullXmlEncryptor()));
    }

    /// <summary>Ahead of the gate, because the sign-in page needs the styles too.</summary>
    public static void UseFilesOn(WebApplication app) => app
        .Use((context, next) =>
        {
            if (!context.Request.Path.StartsWithSegments("/api"))
            {
                IHeaderDictionary headers = context.Response.Headers;
                (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers["Referrer-Policy"]) = (OnlyOurOwn, "nosniff", "same-origin");
                if (context.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } body && !context.Request.Path.StartsWithSegments("/_blazor"))
                {
                    body.MaxRequestBodySize = MostFormBytes;
                }
            }

            return next(context);
        })
        .UseStaticFiles(new StaticFileOptions { OnPrepareResponse = file => file.Context.Response.Headers.CacheControl = "no-cache" });

    public static void MapTo(WebApplication app)
    {
        app.UseWhen(context => context.Request.Path.StartsWithSegments("/_blazor"), pages => pages.Use((context, next) => UntilAsync(context, next, app.Lifetime.ApplicationStopping)));
        app.UseAntiforgery();
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode(server => server.DisableWebSocketCompression = true);
        Downloads.MapTo(app);
    }

    /// <summary>A page that is cut off by a stop calls again at once, and the server would wait for that connection to end.</summary>
    private static async Task UntilAsync(HttpContext context, RequestDelegate next, CancellationToken stopping)
    {
        await using CancellationTokenRegistration cutOff = stopping.Register(context.Abort);
        if (!stopping.IsCancellationRequested)
        {
            await next(context);
        }
    }

    /// <summary>These protect nothing that outlives the process, and the framework would write them to the home folder.</summary>
    private sealed class KeysInMemory : IXmlRepository
    {
        private ImmutableList<XElement> _keys = [];

        public IReadOnlyCollection<XElement> GetAllElements() => _keys;

        public void StoreElement(XElement element, string friendlyName) => ImmutableInterlocked.Update(ref _keys, keys => keys.Add(element));
    }
}
