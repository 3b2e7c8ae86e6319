import type { NodeAPI } from 'node-red';
import { resolvePath } from '../../src/io/paths';

/** What turns the `file` setting into a path, as Node-RED's own file nodes do. */
export function resolverOf(RED: NodeAPI): (file: string) => string {
  return (file) => resolvePath((RED.settings as { fileWorkingDirectory?: string }).fileWorkingDirectory ?? '', file);
}
