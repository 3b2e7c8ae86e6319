// Ways to drive a released flow on a stage. Each returns the lists of bearings that it gives.
const HURRIED = { inject: { repeat: '0.03' } };

const ticking = (count) => async (stage, name) => {
  await stage.run(stage.flow(name, HURRIED));
  return stage.hear('bearings', count);
};

/** Does each action in turn, and waits for its bearings. */
async function inTurn(stage, actions) {
  for (const [i, action] of actions.entries()) await Promise.all([action(), stage.hear('bearings', i + 1)]);
  return stage.hear('bearings', actions.length);
}

const subscribing = (topic, value, button) => async (stage, name) => {
  await Promise.all([stage.broker.subscribed(), stage.run(stage.flow(name))]);
  return inTurn(stage, [() => stage.broker.publish(topic, value), () => stage.click(button)]);
};

/** Clicks each button in turn. A flow that starts by itself gives `first` lists before that. */
const clicking =
  (first, ...buttons) =>
  async (stage, name) => {
    await stage.run(stage.flow(name));
    return inTurn(stage, [...Array(first).fill(() => {}), ...buttons.map((id) => () => stage.click(id))]);
  };

async function replaying(stage, name) {
  await stage.run(stage.flow(name, { 'doa-source': { interval: 0 } }));
  return (await stage.hear('bearings', 40)).slice(0, 5);
}

/** The scene is set a tenth of a second after the start, so the first frames may be of the simulator's own. */
async function onDashboard(stage, name) {
  await stage.run(stage.flow(name));
  return (await stage.hear('bearings', 4)).slice(2);
}

module.exports = { clicking, HURRIED, inTurn, onDashboard, replaying, subscribing, ticking };
