import type { NodeAPI } from 'node-red';
import { BACKGROUNDS } from '../../src/conditioning/background/stored';
import { Keeper } from '../../src/conditioning/keeper';
import { checkFrame } from '../../src/frame/check';
import { Topics } from '../../src/frame/topics';
import { Runner } from '../../src/runtime/pool';
import { step } from '../../src/steps/background';
import { wrap, type Constructor } from '../shared/wrapper';
import { asksToForget, shelfOf } from '../shared/shelf';

/** A background changes with every frame, so it is written no more often than this, which spares a gateway's flash memory. */
const SAVE_INTERVAL_MS = 60_000;

export = (RED: NodeAPI): Constructor =>
  wrap(RED, step.fields, ({ node, reporter, topicLimit }) => {
    const keeper = new Keeper(
      BACKGROUNDS,
      shelfOf(RED, node, 'backgrounds'),
      (text) => reporter.warn(text),
      topicLimit.most,
    );
    const runner = new Runner(step);
    /** The topics whose next frame is to be learned from. The empty one stands for whichever comes next. */
    const asked = new Topics<true>(topicLimit);
    let [savedAt, unsaved] = [0, false];
    return {
      input({ msg, topic: own, settings, emit }) {
        const topic = settings.shared ? '' : own;
        const [forgets, asks] = [asksToForget(msg), msg.background === true];
        if (forgets) keeper.clear(topic || undefined);
        if (msg.doa === undefined && (forgets || asks)) {
          asked.set(topic, asks || undefined);
          return reporter.show(asks ? 'ready to learn' : 'no background yet', 'grey');
        }
        const learns = asks || asked.get(topic) || asked.get('');
        const past = learns ? keeper.peek(topic) : keeper.get(topic);
        return runner.run(checkFrame(msg.doa), learns ? { ...settings, mode: 'always' } : settings, past, (outcome) => {
          const { frame, payload, state } = outcome;
          const lessonChanges = Boolean(state?.inLesson) !== Boolean(past?.inLesson);
          unsaved ||= Boolean(learns) || settings.mode !== 'request';
          const saves = unsaved && (lessonChanges || Date.now() - savedAt > SAVE_INTERVAL_MS);
          if (state) keeper.set(topic, state, !saves);
          if (saves) [savedAt, unsaved] = [Date.now(), false];
          // A request without a frame lasts until there are snapshots enough.
          if (!state?.pending) [topic, ''].forEach((name) => asked.clear(name));
          void emit({ frame, payload, summary: step.summary(outcome) });
        });
      },
      hasWork: () => true,
      close() {
        if (unsaved) keeper.save();
        return runner.close();
      },
    };
  });
