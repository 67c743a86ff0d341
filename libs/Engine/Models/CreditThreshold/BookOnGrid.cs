using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FftFlat;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>A loss's generating function, and that of its law times its size.</summary>
internal sealed record LossSpectra(Complex[] Law, Complex[] Sized);

/// <summary>
/// A group's loss in steps: <see cref="Lower"/> or one more, unless it is random.
/// </summary>
internal readonly record struct PlacedLoss(int Lower, double UpperShare, LossSpectra? Random);

/// <summary>
/// A one-factor book's losses on a grid. Generating functions are taken at z = exp(-(tilt + 2 pi i
/// j) / size), and losses beyond the grid are left out of them.
/// </summary>
internal sealed class BookOnGrid
{
    // Every node takes transforms, so they have less room than an exact grid would give.
    private const int Room = 3;

    // Of the tail's probability: what one node may neglect.
    private const double ExactNeglect = 1e-14;
    private const double RoughNeglect = 1e-11;

    private readonly Complex[] turns;

    public BookOnGrid(OneFactorAnalysis book, Grid asked, bool isExact)
    {
        Book = book;
        int size = Math.Min(
            asked.Size,
            (int)BitOperations.RoundUpToPowerOf2((uint)(Room * asked.Points))
        );
        Grid = asked with
        {
            Size = size,
            Tilt = Math.Log(asked.Tail / Special.Epsilon) / (1 + ((double)asked.Points / size)),
        };
        Negligible = asked.Tail * (isExact ? ExactNeglect : RoughNeglect);
        Damping =
        [
            .. Enumerable.Range(0, Grid.Points).Select(k => Math.Exp(-Grid.Tilt * k / size)),
        ];
        turns =
        [
            .. Enumerable
                .Range(0, size)
                .Select(j => new Complex(
                    double.CosPi(2.0 * j / size),
                    -double.SinPi(2.0 * j / size)
                )),
        ];
        var fourier = new RealFourierTransform(size);
        var spectra = new Dictionary<LossSize, LossSpectra>();
        Losses = Array.ConvertAll(book.Groups, group => Place(group.First, spectra, fourier));
    }

    public OneFactorAnalysis Book { get; }

    public Grid Grid { get; }

    /// <summary>A probability that one node may leave out.</summary>
    public double Negligible { get; }

    /// <summary>|z|^k.</summary>
    public double[] Damping { get; }

    /// <summary>By group.</summary>
    public PlacedLoss[] Losses { get; }

    public int Frequencies => (Grid.Size / 2) + 1;

    /// <summary>A loss's generating function at one frequency.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Law(in PlacedLoss loss, int frequency) =>
        loss.Random is { } random
            ? random.Law[frequency]
            : ((1 - loss.UpperShare) * Power(loss.Lower, frequency))
                + (loss.UpperShare * Power(loss.Lower + 1, frequency));

    /// <summary>The same with each probability times its number of steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Sized(in PlacedLoss loss, int frequency) =>
        loss.Random is { } random
            ? random.Sized[frequency]
            : ((1 - loss.UpperShare) * loss.Lower * Power(loss.Lower, frequency))
                + (loss.UpperShare * (loss.Lower + 1) * Power(loss.Lower + 1, frequency));

    /// <summary>The discrete Fourier transform of one value for each point.</summary>
    public Complex[] Transform(Func<int, double> valueAt, RealFourierTransform fourier)
    {
        var spectrum = new Complex[Frequencies];
        Span<double> terms = MemoryMarshal.Cast<Complex, double>(spectrum.AsSpan());
        for (int k = 0; k < Grid.Points; k++)
        {
            terms[k] = valueAt(k);
        }

        fourier.Forward(terms);
        return spectrum;
    }

    /// <summary>
    /// The probabilities that have this generating function. It spoils the spectrum.
    /// </summary>
    public double[] Invert(Complex[] spectrum, RealFourierTransform fourier)
    {
        Span<double> terms = fourier.Inverse(spectrum);
        double[] masses = GC.AllocateUninitializedArray<double>(Grid.Points);
        for (int k = 0; k < masses.Length; k++)
        {
            masses[k] = terms[k] / Damping[k];
        }

        return masses;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex Power(int steps, int frequency) =>
        steps < Damping.Length
            ? Damping[steps] * turns[(int)(((long)steps * frequency) & (turns.Length - 1))]
            : default;

    private PlacedLoss Place(
        int obligor,
        Dictionary<LossSize, LossSpectra> known,
        RealFourierTransform fourier
    )
    {
        ThresholdBook book = Book.Book;
        if (book.Laws?[obligor] is null)
        {
            var split = new SplitLoss(book.Losses[obligor], Grid.Step);
            return new PlacedLoss((int)Math.Min(split.Lower, Grid.Points), split.UpperShare, null);
        }

        LossSize size = book.SizeOf(obligor);
        if (!known.TryGetValue(size, out LossSpectra? spectra))
        {
            double[] masses = size.Masses(Grid.Step, Grid.Points).Values;
            spectra = known[size] = new LossSpectra(
                Transform(k => masses[k] * Damping[k], fourier),
                Transform(k => k * masses[k] * Damping[k], fourier)
            );
        }

        return new PlacedLoss(0, 0, spectra);
    }
}
