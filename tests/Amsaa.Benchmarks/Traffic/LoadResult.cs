namespace Amsaa.Benchmarks.Traffic;

/// <param name="Latencies">Milliseconds from when each report was due to the next command, sorted.</param>
/// <param name="CpuMs">The daemon's, for each report.</param>
internal sealed record LoadResult(double ReportsPerSecond, double[] Latencies, double CpuMs)
{
    public double Percentile(double share) => Latencies[(int)(share * (Latencies.Length - 1))];
}
