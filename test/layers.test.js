const assert = require('node:assert/strict');
const { ESLint } = require('eslint');

async function complaints(filePath, target) {
  const [{ messages }] = await new ESLint().lintText(`export * from '${target}';\n`, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

describe('the layers of src/', () => {
  it('let a folder import from those below it', async () =>
    assert.deepEqual(await complaints('src/detection/new.ts', '../array/angles'), []));

  for (const [what, file, target] of [
    ['a folder above', 'src/array/new.ts', '../settings/array'],
    ['a later folder of one family', 'src/numeric/kernels/new.ts', '../linalg/eigen'],
    ['a node', 'src/steps/new.ts', '../../nodes/shared/wrapper'],
    ['Node-RED', 'src/runtime/new.ts', 'node-red'],
    ['anything, for a folder that has no place', 'src/unplaced/new.ts', 'node:fs'],
  ]) {
    it(`refuse ${what}`, async () => assert.deepEqual(await complaints(file, target), ['doa/layers']));
  }
});
