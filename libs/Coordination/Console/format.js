// Numbers, times and enums as people read them.

const mostDigits = 6;
const mostDecimals = 20;
const leastErrorUnits = 5;

// RUN_STATE_SUCCEEDED is "succeeded", and STEP_KIND_CROSS_CHECK "cross check".
export const words = (name, prefixWords = 2) => (name ?? "").split("_").slice(prefixWords).join(" ").toLowerCase();
export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const time = (stamp) => (stamp ?? "").slice(0, 16).replace("T", " ");
export const shortId = (id) => id.slice(0, 8);
export const whole = (value) => Number(value).toLocaleString("en");
export const count = (number, noun) => `${whole(number)} ${noun}${Number(number) === 1 ? "" : "s"}`;
export const level = (value) => `${Number((100 * value).toPrecision(12))}%`;
export const jobOf = (run) => run.savedJob.split("@")[0];

// From protobuf's "7200s", in the largest unit that it is a whole number of.
export function duration(text) {
  const seconds = parseFloat(text);
  const units = Object.entries({ hour: 3600, minute: 60 });
  const [unit, length] = units.find(([, one]) => seconds % one === 0) ?? ["second", 1];
  return count(seconds / length, unit);
}

export function percent(share, signDisplay = "auto") {
  return Number.isFinite(share)
    ? share.toLocaleString("en", { style: "percent", minimumFractionDigits: 1, signDisplay })
    : "";
}

const powerOf = (value) => Math.floor(Math.log10(Math.abs(value) || 1));
const finestPlace = (value) => Math.max(Math.min(powerOf(value) + 1 - mostDigits, 0), -mostDecimals);

// The power of ten of the last digit that is known and worth showing, by the report's rule.
export function placeOf({ value, error }) {
  return Math.max(
    finestPlace(value),
    error > 0 && Number.isFinite(error) ? powerOf(error / leastErrorUnits) : -Infinity,
  );
}

export function rounded(value, place, options = {}) {
  if (!Number.isFinite(Number(value))) return Number.isNaN(Number(value)) ? "" : "infinite";
  const decimals = Number.isFinite(place) ? Math.max(-place, 0) : 0;
  const step = place > 0 && Number.isFinite(place) ? 10 ** place : 0;
  const shown = step ? Math.round(value / step) * step : Number(value);
  return shown.toLocaleString("en", { maximumFractionDigits: decimals, signDisplay: "negative", ...options });
}

export const amount = (figure) => (figure ? rounded(figure.value, placeOf(figure)) : "");
export const signed = (value, place) => rounded(value, place, { signDisplay: "exceptZero" });

// For a column: a row has the decimals of the largest, so that the digits line up, unless its error leaves fewer.
export function aligned({ value, error }, largest) {
  const place = placeOf({ value: largest, error });
  return rounded(value, place, { minimumFractionDigits: Math.max(-place, 0) });
}

// Empty if the error is below the last digit shown.
export function plusMinus(figure) {
  return figure.error >= 10 ** finestPlace(figure.value) / 2 ? `± ${rounded(figure.error, placeOf(figure))}` : "";
}
