import assert from "node:assert/strict";
import { test } from "node:test";
import { amount, plusMinus } from "../../libs/Coordination/Console/format.js";
import { placed } from "../../libs/Coordination/Console/pages/code.js";

test("an amount has the digits that are known", () => {
  const shown = (value, error) => `${amount({ value, error })} ${plusMinus({ value, error })}`.trim();
  assert.equal(shown(12_345_678.9, 3.8e-6), "12,345,679");
  assert.equal(shown(12_345_678.9, 43_210), "12,346,000 ± 43,000");
  assert.equal(shown(0.012345678, 0), "0.0123457");
  assert.equal(shown(-3.21, 0.5), "-3.2 ± 0.5");
  assert.equal(shown(0, 0), "0");
  assert.equal(shown("Infinity", 0), "infinite");
});

test("only a fault in the job itself has a line in the editor", () => {
  assert.deepEqual(placed("a.yaml:12: model.units[0].pd: 1.5 is too high.", "a.yaml"), {
    line: 12,
    text: "pd: 1.5 is too high.",
  });
  assert.equal(placed("book.csv:4: pd: is missing.", "a.yaml").line, 0);
});
