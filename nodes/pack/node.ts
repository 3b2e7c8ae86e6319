import type { NodeAPI } from 'node-red';
import { packFields } from '../../src/settings/pack';
import { pack } from '../../src/io/pack';
import { wrap, type Constructor } from '../shared/wrapper';

export = (RED: NodeAPI): Constructor =>
  wrap(RED, packFields, () => ({
    input({ msg: { doa, payload, time, plan }, topic, settings, emit }) {
      return emit(pack({ doa, payload, time, plan }, topic, settings));
    },
  }));
