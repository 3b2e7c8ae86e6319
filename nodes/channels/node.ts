import { step } from '../../src/steps/channels';
import { stepNode } from '../shared/step-node';

export = stepNode(step, async (outcome, { msg, topic, emit, emitLossless }) => {
  const { frame, frames = [], payload: channels } = outcome;
  const summary = step.summary(outcome);
  const send = msg._doaFeed?.lossless ? emitLossless : emit;
  await send({ frame, payload: channels, summary, onSecondPort: true });
  for (const [i, own] of frames.entries()) {
    const extra = { topic: [topic, channels[i].name].filter(Boolean).join('/'), channel: channels[i] };
    await send({ frame: own, payload: own.bands[0].snapshots, summary, extra });
  }
});
