import { Topics } from '../../src/frame/topics';
import { Navigator, newsOf, type Log, type Placer } from '../../src/io/pose/navigator';
import { isFromReceiver } from '../../src/io/pose/read';
import { topicOf } from '../shared/outlet';
import type { Context, Message } from '../shared/wrapper';

/** The poses that messages bring. Each is heard as it arrives, so that samples which wait keep the pose of their time. */
export class Poses {
  private readonly navigator: Navigator;
  private readonly heard = new WeakMap<Message, { readonly place?: Placer; readonly error?: unknown }>();

  /** `isWork` says whether the node makes frames for a message that also has a pose. */
  constructor(
    private readonly context: Pick<Context<unknown>, 'array' | 'topicLimit'>,
    private readonly isWork: (msg: Message) => boolean,
  ) {
    this.navigator = new Navigator(new Topics<Log>(context.topicLimit));
  }

  arrive(msg: Message): void {
    if (this.heard.has(msg)) return;
    try {
      const [news, topic] = [newsOf(msg), topicOf(msg)];
      const isAlone = news.length > 0 && (isFromReceiver(msg.payload) || !this.isWork(msg));
      this.navigator.hear(news, topic, !isAlone, this.context.array);
      this.heard.set(msg, isAlone ? {} : { place: this.navigator.placer(topic) });
    } catch (error) {
      this.heard.set(msg, { error });
    }
  }

  /** What gives a message's frames their pose; undefined if it brought nothing but a pose. It throws if that was faulty. */
  take(msg: Message): Placer | undefined {
    const { place, error } = this.heard.get(msg) ?? {};
    if (error) throw error;
    return place;
  }

  /** Has a message that the node sends itself stand for an earlier one. */
  repeat(msg: Message, place: Placer): void {
    this.heard.set(msg, { place });
  }

  /** For frames that answer no message. */
  current(): Placer {
    return this.navigator.placer('');
  }
}
