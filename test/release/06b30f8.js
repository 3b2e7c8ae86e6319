// Drives each example flow of the release at 06b30f8 with fixed input, and returns the lists of bearings that it gives.
const fs = require('node:fs');
const path = require('node:path');
const { krakenRingFrame, locatorReport, reSpeakerSamples } = require('../support/devices');
const { krakenServer } = require('../support/kraken');
const { line, wave } = require('../support/signals');
const { HURRIED, inTurn, onDashboard, replaying, subscribing, ticking } = require('./drive');

module.exports = {
  '01-first-bearings': ticking(5),
  async '02-ten-sources-compared'(stage, name) {
    const flow = stage.flow(name, { ...HURRIED, 'ten-refine': { wires: [['ten-tap', 'ten-refined-score']] } });
    await stage.run([...flow, { id: 'ten-tap', z: 'ten', type: 'debug', name: 'bearings' }]);
    return stage.hear('bearings', 3);
  },
  '03-coherent-sources': ticking(3),
  '04-rank-and-roots': ticking(3),
  '05-moving-source': ticking(10),
  '06-mqtt-in-and-out': subscribing('doa/samples', wave(line(4), 110, 30), 'relay-simulate'),
  async '07-microphone-array'(stage, name) {
    const { positions } = stage.flow(name).find(({ type }) => type === 'doa-array');
    const file = path.join(stage.folder, 'sound.pcm');
    fs.writeFileSync(file, reSpeakerSamples(JSON.parse(positions), 200));
    await stage.run(stage.flow(name, { exec: { command: `cat ${file}` } }));
    return inTurn(stage, [() => stage.click('mic-simulate'), () => stage.click('mic-listen')]);
  },
  '08-bluetooth': subscribing('silabs/aoa/iq_report/hall/tag', locatorReport(115), 'ble-simulate'),
  async '09-krakensdr'(stage, name) {
    const kraken = await krakenServer((request) => (request === 0 ? krakenRingFrame(100) : undefined));
    try {
      await stage.run(stage.flow(name, { 'doa-kraken': { port: kraken.port } }));
      return await inTurn(stage, [
        () => {},
        () => stage.click('kraken-reference'),
        () => stage.click('kraken-simulate'),
      ]);
    } finally {
      await stage.run([]);
      await kraken.close();
    }
  },
  '10-file-replay': replaying,
  '11-dashboard': onDashboard,
  async 'mqtt-shared-gateway'(stage, name) {
    // This broker has no shared subscriptions.
    const worker = stage.flow('mqtt-shared-worker', { 'mqtt in': { topic: 'doa/frames' } });
    // A frame is lost until both flows have subscribed, so every frame is made the first of its scene.
    const first = { repeat: '0.03', props: [{ p: 'payload' }, { p: 'reset', v: 'true', vt: 'bool' }] };
    await stage.run([...stage.flow(name, { inject: first }), ...worker]);
    return (await stage.hear('answers')).map(({ bearings }) => bearings);
  },
};
