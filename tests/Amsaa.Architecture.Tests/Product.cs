using System.Reflection;
using ArchUnitNET.Loader;

namespace Amsaa.Architecture.Tests;

/// <summary>Every project under src, as built.</summary>
internal static class Product
{
    public static readonly string[] Projects =
        [.. Directory.GetDirectories(Repository.PathOf("src")).Select(Path.GetFileName).Order()];

    public static readonly Assembly[] Assemblies = [.. Projects.Select(Assembly.Load)];

    public static readonly ArchUnitNET.Domain.Architecture Model = new ArchLoader().LoadAssemblies(Assemblies).Build();

    public static IEnumerable<string> SourcesIn(string folder) =>
        Directory.EnumerateFiles(Repository.PathOf(folder), "*", SearchOption.AllDirectories)
            .Where(file => Path.GetExtension(file) is ".cs" or ".razor");
}
