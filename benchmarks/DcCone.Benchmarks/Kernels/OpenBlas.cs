using System.Runtime.InteropServices;

namespace DcCone.Benchmarks.Kernels;

/// <summary>The system's OpenBLAS on one thread and with the kernel it picks for this processor, as the peer of the dense kernels.</summary>
internal sealed unsafe class OpenBlas
{
    private static readonly string[] LibraryNames = ["libopenblas.so.0", "libopenblas.dylib", "libopenblas"];

    private readonly nint _multiply;
    private readonly nint _cholesky;
    private readonly nint _eigen;

    private OpenBlas(nint library)
    {
        ((delegate* unmanaged<int, void>)NativeLibrary.GetExport(library, "openblas_set_num_threads"))(1);
        Configuration = Marshal.PtrToStringAnsi(((delegate* unmanaged<nint>)NativeLibrary.GetExport(library, "openblas_get_config"))())!;
        _multiply = NativeLibrary.GetExport(library, "dgemm_");
        _cholesky = NativeLibrary.GetExport(library, "dpotrf_");
        _eigen = NativeLibrary.GetExport(library, "dsyevd_");
    }

    /// <summary>Null if the library is not installed.</summary>
    public static OpenBlas? Installed { get; } = Load();

    /// <summary>The version and the chosen kernel.</summary>
    public string Configuration { get; }

    /// <summary>C ← AB.</summary>
    public void Multiply(int n, double[] a, double[] b, double[] c)
    {
        var (plain, one, zero) = ((byte)'N', 1.0, 0.0);
        var dgemm = (delegate* unmanaged<byte*, byte*, int*, int*, int*, double*, double*, int*, double*, int*, double*, double*, int*, void>)
            _multiply;
        fixed (double* pa = a, pb = b, pc = c)
            dgemm(&plain, &plain, &n, &n, &n, &one, pa, &n, pb, &n, &zero, pc, &n);
    }

    /// <summary>Factors the lower triangle in place.</summary>
    public bool Cholesky(int n, double[] a)
    {
        var (lower, info) = ((byte)'L', 0);
        fixed (double* pa = a)
            ((delegate* unmanaged<byte*, int*, double*, int*, int*, nint, void>)_cholesky)(&lower, &n, pa, &n, &info, 1);
        return info == 0;
    }

    /// <summary>Replaces A by its eigenvectors.</summary>
    public bool Eigen(int n, double[] a, double[] values, double[] work, int[] indices)
    {
        var (job, lower, workLength, indexLength, info) = ((byte)'V', (byte)'L', work.Length, indices.Length, 0);
        var dsyevd = (delegate* unmanaged<byte*, byte*, int*, double*, int*, double*, double*, int*, int*, int*, int*, nint, nint, void>)_eigen;
        fixed (double* pa = a, pv = values, pw = work)
        fixed (int* pi = indices)
            dsyevd(&job, &lower, &n, pa, &n, pv, pw, &workLength, pi, &indexLength, &info, 1, 1);
        return info == 0;
    }

    private static OpenBlas? Load()
    {
        // OpenBLAS reads these overrides as it loads, from the native environment, which .NET does not write to on Unix.
        if (!OperatingSystem.IsWindows())
        {
            var unset = (delegate* unmanaged<byte*, int>)NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "unsetenv");
            fixed (byte* core = "OPENBLAS_CORETYPE"u8, cache = "OPENBLAS_L2_SIZE"u8)
            {
                unset(core);
                unset(cache);
            }
        }

        foreach (var name in LibraryNames)
        {
            if (NativeLibrary.TryLoad(name, out var library))
                return new OpenBlas(library);
        }

        return null;
    }
}
