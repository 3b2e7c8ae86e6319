import type { NodeAPI, NodeDef } from 'node-red';
import { readArray } from '../../src/settings/build-array';
import type { SensorArray } from '../../src/array/sensor-array';
import { DoaError, messageOf } from '../../src/errors';
import type { RawSettings } from '../../src/settings/field';
import type { ArrayNode } from '../shared/wrapper';

export = (RED: NodeAPI): void => {
  RED.nodes.registerType('doa-array', function (this: ArrayNode, config: NodeDef & RawSettings) {
    RED.nodes.createNode(this, config);
    let array: SensorArray | undefined;
    // A fault is thrown where the array is used, so that it reaches a Catch node with the message that met it.
    this.sensorArray = () => {
      try {
        return (array ??= readArray(config));
      } catch (error) {
        throw new DoaError(`in doa-array, ${messageOf(error)}`, 'DOA_SETTING');
      }
    };
  });
};
