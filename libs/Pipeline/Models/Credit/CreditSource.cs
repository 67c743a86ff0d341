using Google.Protobuf;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>
/// A credit model that has been read and checked, and can be built on its own tape or on a restated
/// one.
/// </summary>
/// <param name="Settings">
/// Its message without its loans, to tell whether two models differ in anything else.
/// </param>
/// <param name="Build">
/// Gives the obligors' model with its <see cref="NamedModel.Exposures"/>, but without the tape's
/// groupings. It reports to the field's source, and gives null after a fault.
/// </param>
internal sealed record CreditSource(
    LoanTape Tape,
    IMessage Settings,
    Func<LoanTape, Field, NamedModel?> Build
)
{
    /// <summary>Whether the job's total is this model's own loss.</summary>
    public static bool IsWholeJob(ModelScope scope) =>
        scope.Salt == 0 && scope.Job.Model.Reinsurance.Count == 0;

    /// <summary>Checks that the obligors come from exactly one place.</summary>
    public static bool HasObligors(Table? portfolio, int units, Field at)
    {
        if ((portfolio is null) == (units == 0))
        {
            at[portfolio is null ? "units" : "portfolio"]
                .Report(
                    "the obligors must come from one place. Give either units or a portfolio table."
                );
        }

        return (portfolio is null) != (units == 0);
    }

    /// <summary>The model with its groupings and its files. Null after a fault.</summary>
    public NamedModel? Resolve(IrbTerms? irb, Field at, ModelScope scope)
    {
        if (Build(Tape, at) is not { Exposures: { } book } named)
        {
            return null;
        }

        book = book with { Granular = IsWholeJob(scope) ? book.Granular : null };
        List<Attachment> files = [];
        if (irb is not null && Tape.Sources.Count == 0)
        {
            files.Add(CreditExports.Irb(book, irb));
            files.AddRange(
                book.Granular is null ? [] : [CreditExports.Concentration(Tape, scope.Job)]
            );
        }

        return TapeGroupings.AddTo(named, book) with
        {
            Exposures = book,
            Attachments = files,
        };
    }
}
