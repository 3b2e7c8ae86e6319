import type { NodeAPI } from 'node-red';
import { trackFields } from '../../src/settings/track';
import { runTrack, summariseTracks } from '../../src/steps/track';
import { wrap, type Constructor } from '../shared/wrapper';
import { Trackers } from './trackers';

export = (RED: NodeAPI): Constructor =>
  wrap(RED, trackFields, ({ node, reporter, topicLimit }) => {
    const trackers = new Trackers(topicLimit, (events, { topic }) => {
      for (const payload of events) node.send([null, { ...(topic !== undefined && { topic }), payload }]);
      if (events.some(({ reason }) => reason === 'stopped')) reporter.show('input stopped', 'grey', 'ring');
    });
    return {
      input({ msg, topic, settings, emit }) {
        const { doa, payload, time } = msg;
        const outcome = runTrack({ doa, payload, time }, settings, trackers.get(topic));
        outcome.warnings.forEach((warning) => reporter.warn(warning));
        void emit({ frame: outcome.frame, payload: outcome.payload, summary: summariseTracks(outcome) });
        trackers.keep(topic, { topic: msg.topic }, outcome, settings.hold);
      },
      hasWork: ({ doa, payload }) => doa !== undefined || Array.isArray(payload),
      reset: (topic) => trackers.reset(topic),
      close: () => trackers.close(),
    };
  });
