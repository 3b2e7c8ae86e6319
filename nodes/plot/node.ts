import type { NodeAPI } from 'node-red';
import { Board } from '../../src/plot/board';
import { plotFields } from '../../src/settings/plot';
import { wrap, type Constructor } from '../shared/wrapper';
import { LiveFeed } from './live-feed';

export = (RED: NodeAPI): Constructor =>
  wrap(RED, plotFields, ({ node, topicLimit }) => {
    const feed = new LiveFeed(RED.comms, node.id);
    const board = new Board(topicLimit);
    return {
      input({ msg, topic, settings, emit }) {
        const { doa, payload, time, plan } = msg;
        const { frame, svg, summary } = board.draw({ doa, payload, time, plan }, topic, settings, node.name);
        if (settings.live !== 'off') feed.show(svg, settings.live === 'flow');
        void emit({ frame, payload: svg, summary });
      },
      hasWork: ({ doa, payload }) => doa !== undefined || Array.isArray(payload),
      reset: (topic) => board.forget(topic),
      close: () => feed.close(),
    };
  });
