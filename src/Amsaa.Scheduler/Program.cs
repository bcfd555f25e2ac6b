using Amsaa.Scheduler;

return await CommandLine.RunAsync(args);

// Declared, because the web SDK would otherwise make it public.
internal sealed partial class Program;
