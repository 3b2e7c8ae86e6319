// Drives the example flows of the release at 982deab that give bearings from fixed input.
const { boardReport } = require('../support/devices');
const { line, wave } = require('../support/signals');
const { clicking, onDashboard, replaying, subscribing, ticking } = require('./drive');

module.exports = {
  '01-first-bearings': ticking(5),
  '02-saved-file': replaying,
  '06-bluetooth-locator': subscribing(
    'silabs/aoa/iq_report/hall/tag',
    boardReport('BRD4191A', 115, 35),
    'ble-simulate',
  ),
  '08-mqtt-in-and-out': subscribing('doa/samples', wave(line(4), 110, 30), 'relay-simulate'),
  '09-dashboard': onDashboard,
  // The bearings of the inverted channel's frame are wrong, and are warned of, so they are no promise.
  '12-faults-and-range': async (stage, name) =>
    (await clicking(1, 'faults-inverted', 'faults-near')(stage, name)).toSpliced(1, 1),
  '13-background': clicking(1, 'quiet-transmit'),
  async '14-pattern-calibration'(stage, name) {
    await clicking(0, 'pattern-measure')(stage, name);
    await Promise.all([stage.click('pattern-learn'), stage.hear('bearings', 8)]);
    await stage.click('pattern-measure');
    return stage.hear('bearings', 9);
  },
  '15-methods-compared': ticking(3),
};
