import { isRecord } from '../../src/frame/block';
import type { Tuning } from '../../src/io/kraken-tuner';
import { isBlank } from '../../src/settings/field';
import type { Job } from '../shared/wrapper';

/** Only what the message itself names, so that a change of gain does not undo an earlier change of frequency. */
export function tuningOf({ msg, settings }: Job<Tuning>): Tuning {
  const named = (name: keyof Tuning): number | undefined =>
    isRecord(msg.settings) && !isBlank(msg.settings[name]) ? settings[name] : undefined;
  return { frequency: named('frequency'), gain: named('gain') };
}
