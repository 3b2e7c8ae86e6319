import type { NodeAPI } from 'node-red';
import { onFirstUse } from '../shared/first-use';
import { addRoutes } from './routes';

export = (RED: NodeAPI): void => {
  addRoutes(RED);
  void onFirstUse('source')(RED);
};
