const assert = require('node:assert/strict');
const { putPhasor } = require('../../../dist/src/numeric/linalg/phasor');

describe('a phasor', () => {
  it("is the cosine and the sine, to the phase's own rounding error", () => {
    const data = new Float64Array(3);
    for (let i = -20_000; i <= 20_000; i++) {
      const phase = (i / 700) ** 3;
      putPhasor(data, 1, phase, 3);
      const error = Math.hypot(data[1] / 3 - Math.cos(phase), data[2] / 3 - Math.sin(phase));
      assert.ok(error < 1e-15 * (2 + Math.abs(phase) / 10), `${error} at ${phase}`);
    }
  });
});
