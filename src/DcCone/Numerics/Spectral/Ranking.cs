namespace DcCone.Numerics;

/// <summary>Puts spectra in order. Insertion suffices: its n² steps vanish beside the n³ of a decomposition.</summary>
internal static unsafe class Ranking
{
    /// <summary>Writes the indices of the values in ascending order of value.</summary>
    public static void Ascending(int n, double* values, int* order)
    {
        for (var i = 0; i < n; i++)
        {
            var place = i;
            for (; place > 0 && values[order[place - 1]] > values[i]; place--)
                order[place] = order[place - 1];
            order[place] = i;
        }
    }
}
