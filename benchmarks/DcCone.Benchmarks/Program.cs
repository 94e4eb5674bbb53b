using BenchmarkDotNet.Running;

return args switch
{
    ["corpus", .. var rest] => DcCone.Benchmarks.Corpus.CorpusRunner.Run(rest),
    ["kernels", .. var rest] => DcCone.Benchmarks.Kernels.KernelComparison.Run(rest),
    ["solvers", .. var rest] => DcCone.Benchmarks.Solvers.SolverComparison.Run(rest),
    _ => BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args).Any(summary => summary.HasCriticalValidationErrors) ? 1 : 0,
};
