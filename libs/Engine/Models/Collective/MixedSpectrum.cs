using System.Numerics;
using System.Runtime.InteropServices;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>The weighted sum of the spectra at a multiplier's values.</summary>
internal static class MixedSpectrum
{
    // The nodes of little weight may together be this share of the tolerance off, each.
    private const double ShareOfTolerance = 0.1;

    public static Spectrum Of(MixedBlock block, MixingPlan plan, Summation summation)
    {
        var values = new Complex[summation.Transform.Frequencies];
        var units = new SortedDictionary<int, UnitSpectrum>();
        foreach (double[] added in plan.Levels())
        {
            foreach (
                (int i, Spectrum node) in summation
                    .Workers.InOrder(added.Length, i => At(added[i]))
                    .Index()
            )
            {
                double density = block.Density(added[i]);
                plan.Add(density, node.Mean, node.Error, node.TailError, node.Roundoff);
                Add(values, density, node.Values);
                foreach (UnitSpectrum unit in node.Units)
                {
                    UnitSpectrum sum = units.GetValueOrDefault(unit.Unit)
                        ?? new(unit.Unit, 0, new Complex[values.Length]);
                    Add(sum.Values, density, unit.Values);
                    units[unit.Unit] = sum with { Mean = sum.Mean + (density * unit.Mean) };
                }
            }

            plan.Review(summation.Transform.Invert(values, 0));
        }

        return new Spectrum(
            Averaged(values),
            plan.Mean,
            units.Values.Select(unit => new UnitSpectrum(
                unit.Unit,
                unit.Mean / plan.Weight,
                Averaged(unit.Values)
            ))
        )
        {
            Error = plan.Error,
            TailError = plan.TailError,
            Roundoff = plan.Roundoff,
        };

        Complex[] Averaged(Complex[] sum) => Array.ConvertAll(sum, value => value / plan.Weight);

        Spectrum At(double score)
        {
            double leeway = Math.Max(ShareOfTolerance * block.Density(0) / block.Density(score), 1);
            var node = Spectrum.Sum(
                Array.ConvertAll(block.Given(score), part => part.SpectrumOn(plan.Inner, leeway))
            );
            return node with { Units = summation.NeedsUnits ? [.. node.Units] : [] };
        }
    }

    private static void Add(Complex[] sum, double weight, Complex[] values)
    {
        Span<double> sums = MemoryMarshal.Cast<Complex, double>(sum.AsSpan());
        Span<double> terms = MemoryMarshal.Cast<Complex, double>(values.AsSpan());
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += weight * terms[i];
        }
    }
}
