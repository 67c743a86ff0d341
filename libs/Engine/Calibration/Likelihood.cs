using MathNet.Numerics.LinearAlgebra;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Calibration;

/// <summary>A parameter with the range that it is searched in.</summary>
/// <param name="IsPositive">It is searched for by its logarithm.</param>
internal sealed record Parameter(
    string Name,
    double Start,
    double Least,
    double Most,
    bool IsPositive = true
)
{
    public double ToSearch(double value) => IsPositive ? Math.Log(value) : value;

    public double FromSearch(double position) =>
        Math.Clamp(IsPositive ? Math.Exp(position) : position, Least, Most);
}

/// <summary>The maximum of a likelihood.</summary>
/// <param name="Covariance">
/// Of the searched coordinates, with zeros for those on a bound. Null where the likelihood is flat.
/// </param>
/// <param name="Bounded">The parameters that sit on the edge of their range.</param>
internal sealed record Maximum(
    IReadOnlyList<Parameter> Parameters,
    double[] Values,
    double LogLikelihood,
    Matrix<double>? Covariance,
    IReadOnlyList<string> Bounded
)
{
    // The step of a central difference: at most this, and at most this share of a standard error.
    private const double LongestProbe = 1e-5;
    private const double ProbeShare = 0.01;

    /// <summary>What a user must be told of it, or null.</summary>
    public string? Remark =>
        Bounded.Count switch
        {
            0 when Covariance is null =>
                "the likelihood is flat along a ridge, so the data do not settle its parameters",
            0 => null,
            1 => $"{Bounded[0]} sits {OnTheEdge}",
            _ => $"{string.Join(" and ", Bounded)} sit {OnTheEdge}",
        };

    private static string OnTheEdge =>
        "on the edge of the range, so the family does not suit the data or a simpler one does";

    public IEnumerable<KeyValuePair<string, Estimate>> Estimates =>
        Parameters.Select(
            (parameter, i) =>
                KeyValuePair.Create(
                    parameter.Name,
                    Bounded.Contains(parameter.Name)
                        ? new Estimate(Values[i], double.PositiveInfinity)
                        : Of(values => values[i])
                )
        );

    /// <summary>
    /// A function of the parameters, with its standard error by the delta method.
    /// </summary>
    public Estimate Of(Func<double[], double> function)
    {
        if (Covariance is null)
        {
            return new Estimate(function(Values), double.PositiveInfinity);
        }

        Vector<double> gradient = Vector<double>.Build.Dense(Values.Length, i =>
            Covariance[i, i] > 0 ? Slope(function, i) : 0
        );
        double error = Math.Sqrt(gradient * Covariance * gradient);
        return new Estimate(
            function(Values),
            double.IsNaN(error) ? double.PositiveInfinity : error
        );
    }

    private double Slope(Func<double[], double> function, int i)
    {
        double step = Math.Min(LongestProbe, ProbeShare * Math.Sqrt(Covariance![i, i]));
        double At(double shift)
        {
            double[] moved = [.. Values];
            moved[i] = Parameters[i].IsPositive ? Values[i] * Math.Exp(shift) : Values[i] + shift;
            return function(moved);
        }

        return (At(step) - At(-step)) / (2 * step);
    }
}

/// <summary>
/// Maximises a smooth likelihood of a few parameters by Newton's method, damped as by Levenberg.
/// The standard errors need the Hessian at a true stationary point anyway, and MathNet's minimisers
/// give neither that nor which bounds bind.
/// </summary>
internal sealed class Likelihood
{
    private const int MostSteps = 400;
    private const double LongestStep = 2;

    // The steps of the differences, which then follow a share of each parameter's spread.
    private const double FirstProbe = 1e-4;

    private const double ProbeShare = 0.01;
    private const double LeastProbe = 1e-8;
    private const double MostProbe = 1e-3;
    private const int MostProbings = 5;

    // At a peak the likelihood bends by this much in every direction, and Newton's step gains no
    // more than this.
    private const double LeastCurvature = 1e-3;
    private const double LastGain = 1e-9;

    // Where no step climbs, a slope under this many per standard error counts as level.
    private const double LevelSlope = 3e-3;

    // Levenberg and Marquardt's damping: the curvature is shifted to be definite, and then more
    // until a step climbs.
    private const double LeastShift = 1e-9;
    private const double ShiftMargin = 1.01;
    private const double FirstDamping = 1e-4;
    private const int DampingGrowth = 5;
    private const double MostDamping = 1e15;
    private const double LeastGain = 1e-10;

    private readonly IReadOnlyList<Parameter> parameters;
    private readonly Func<double[], double> logLikelihood;
    private readonly CancellationToken cancellation;
    private readonly double[] probes;
    private Vector<double> position;
    private double value;

    private Likelihood(
        IReadOnlyList<Parameter> parameters,
        Func<double[], double> logLikelihood,
        CancellationToken cancellation
    )
    {
        this.parameters = parameters;
        this.logLikelihood = logLikelihood;
        this.cancellation = cancellation;
        probes = [.. parameters.Select(_ => FirstProbe)];
        position = Within(
            Vector<double>.Build.DenseOfEnumerable(
                parameters.Select(parameter => parameter.ToSearch(parameter.Start))
            )
        );
        value = At(position);
    }

    /// <summary>Null if it does not converge.</summary>
    public static Maximum? Maximise(
        IReadOnlyList<Parameter> parameters,
        Func<double[], double> logLikelihood,
        CancellationToken cancellation
    ) => new Likelihood(parameters, logLikelihood, cancellation).Search();

    private Maximum? Search()
    {
        for (int step = 0; step < MostSteps && double.IsFinite(value); step++)
        {
            if (Derivatives() is not var (gradient, curvature))
            {
                return null;
            }

            int[] bounded =
            [
                .. Enumerable.Range(0, position.Count).Where(i => IsPressed(i, gradient[i])),
            ];
            foreach (int i in bounded)
            {
                gradient[i] = 0;
                curvature.ClearRow(i);
                curvature.ClearColumn(i);
                curvature[i, i] = 1;
            }

            bool isPeak = LeastEigenvalue(curvature) > LeastCurvature;
            if (isPeak && gradient * curvature.Solve(gradient) < LastGain)
            {
                position = Within(position + curvature.Solve(gradient));
                return Found(curvature.Inverse(), bounded);
            }

            if (!Climb(gradient, curvature))
            {
                bool isLevel = Enumerable
                    .Range(0, position.Count)
                    .All(i =>
                        Math.Abs(gradient[i])
                        <= LevelSlope * Math.Sqrt(Math.Max(curvature[i, i], 1))
                    );
                Matrix<double>? covariance = isPeak ? curvature.Inverse() : null;
                return isLevel ? Found(covariance, bounded) : null;
            }
        }

        return null;
    }

    private static double LeastEigenvalue(Matrix<double> matrix) =>
        matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(eigenvalue => eigenvalue.Real);

    private Maximum Found(Matrix<double>? covariance, int[] bounded)
    {
        foreach (int i in bounded)
        {
            covariance?[i, i] = 0;
        }

        return new Maximum(
            parameters,
            [.. parameters.Select((parameter, i) => parameter.FromSearch(position[i]))],
            At(position),
            covariance,
            [.. bounded.Select(i => parameters[i].Name)]
        );
    }

    private bool IsPressed(int i, double slope) =>
        slope <= 0
            ? position[i] <= parameters[i].ToSearch(parameters[i].Least)
            : position[i] >= parameters[i].ToSearch(parameters[i].Most);

    private bool Climb(Vector<double> gradient, Matrix<double> curvature)
    {
        double shift = Math.Max(LeastShift - (ShiftMargin * LeastEigenvalue(curvature)), 0);
        for (
            double damping = 0;
            damping < MostDamping;
            damping = Math.Max(DampingGrowth * damping, FirstDamping)
        )
        {
            Vector<double> step = (
                curvature + ((shift + damping) * Matrix<double>.Build.DenseIdentity(position.Count))
            ).Solve(gradient);
            Vector<double> next = Within(
                position + (step / Math.Max(step.InfinityNorm() / LongestStep, 1))
            );
            if (At(next) is var higher && higher > value + LeastGain)
            {
                (position, value) = (next, higher);
                return true;
            }
        }

        return false;
    }

    // By central differences. Null beside the edge of the support.
    private Slopes? Derivatives()
    {
        for (int attempt = 0; attempt < MostProbings; attempt++)
        {
            Slopes slopes = Differences();
            bool isFinite = slopes.Curvature.Enumerate().All(double.IsFinite);
            for (int i = 0; i < probes.Length; i++)
            {
                double wanted = ProbeShare / Math.Sqrt(Math.Abs(slopes.Curvature[i, i]));
                probes[i] = isFinite ? Math.Clamp(wanted, LeastProbe, MostProbe) : probes[i] / 10;
            }

            if (isFinite)
            {
                return slopes;
            }
        }

        return null;
    }

    private Slopes Differences()
    {
        Vector<double> gradient = Vector<double>.Build.Dense(position.Count);
        Matrix<double> curvature = Matrix<double>.Build.Dense(position.Count, position.Count);
        for (int i = 0; i < position.Count; i++)
        {
            Vector<double> above = position + Probe(i);
            Vector<double> below = position - Probe(i);
            double up = At(above);
            double down = At(below);
            gradient[i] = (up - down) / (2 * probes[i]);
            curvature[i, i] = ((2 * value) - up - down) / (probes[i] * probes[i]);
            for (int j = 0; j < i; j++)
            {
                double twist =
                    At(above - Probe(j))
                    + At(below + Probe(j))
                    - At(above + Probe(j))
                    - At(below - Probe(j));
                curvature[i, j] = curvature[j, i] = twist / (4 * probes[i] * probes[j]);
            }
        }

        return new Slopes(gradient, curvature);
    }

    private sealed record Slopes(Vector<double> Gradient, Matrix<double> Curvature);

    private Vector<double> Probe(int i) =>
        Vector<double>.Build.Dense(position.Count, j => j == i ? probes[i] : 0);

    private Vector<double> Within(Vector<double> point) =>
        point.MapIndexed(
            (i, x) =>
                Math.Clamp(
                    x,
                    parameters[i].ToSearch(parameters[i].Least),
                    parameters[i].ToSearch(parameters[i].Most)
                ),
            Zeros.Include
        );

    // A probe may lie just outside the range.
    private double At(Vector<double> point)
    {
        cancellation.ThrowIfCancellationRequested();
        double result = logLikelihood([
            .. parameters.Select(
                (parameter, i) => parameter.IsPositive ? Math.Exp(point[i]) : point[i]
            ),
        ]);
        return double.IsFinite(result) ? result : double.NegativeInfinity;
    }
}
