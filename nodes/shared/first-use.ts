import type { NodeAPI, NodeInitializer } from 'node-red';
import type { Constructor } from './wrapper';

/** Registers a node's type. Its code, `node.ts` in the folder of that name, is loaded when a flow first has such a node. */
export function onFirstUse(name: string): NodeInitializer {
  return (RED) => {
    let construct: Constructor | undefined;
    const load: Constructor = function (config) {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- a constructor cannot wait for an import
      construct ??= (require(`../${name}/node`) as (api: NodeAPI) => Constructor)(RED);
      construct.call(this, config);
    };
    RED.nodes.registerType(`doa-${name}`, load);
  };
}
