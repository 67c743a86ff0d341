// A result's main figures, in words.
import { capitalized, level } from "./format.js";

const presets = {
  CAPITAL_PRESET_SOLVENCY_II: "Solvency II",
  CAPITAL_PRESET_SWISS_SOLVENCY_TEST: "Swiss Solvency Test",
  CAPITAL_PRESET_BASEL_ECONOMIC: "Basel economic capital",
  CAPITAL_PRESET_OPERATIONAL_RISK: "Operational risk",
};

export function measureName(measure) {
  const kind = measure.isShortfall ? "expected shortfall" : "value at risk";
  return `${kind} at ${level(measure.level)}${measure.lessMean ? " less the mean" : ""}`;
}

function unexpectedLoss(total) {
  const [top, mean] = [total.levels.at(-1), total.exactMean ?? total.mean];
  const figure = { value: top.valueAtRisk.value - mean.value, error: top.valueAtRisk.error + mean.error };
  return figure.value > 0
    ? [{ name: capitalized(measureName({ level: top.level, lessMean: true })), figure }]
    : [];
}

// The first is the run's headline: its first capital measure, or else its value at risk at the highest level
// less the mean, as in its report.
export function mainFigures({ total, capital }) {
  if (!total) return [];
  const measures = (capital?.figures ?? []).map((one) => ({
    name: `${one.name || presets[one.preset]} (${measureName(one)})`,
    figure: one.capital,
  }));
  const tails = total.levels.toReversed().flatMap((one) => [
    { name: `Value at risk at ${level(one.level)}`, figure: one.valueAtRisk },
    { name: `Expected shortfall at ${level(one.level)}`, figure: one.expectedShortfall },
  ]);
  const moments = [
    { name: "Expected loss", figure: total.mean },
    { name: "Standard deviation", figure: total.standardDeviation },
  ];
  return [...(measures.length > 0 ? measures : unexpectedLoss(total)), ...tails, ...moments].filter(
    (one) => one.figure,
  );
}
