// Builds dist/ and resources/: the runtime, the WebAssembly kernels, and each node's editor page.
const { execFileSync } = require('node:child_process');
const { readdirSync, statSync } = require('node:fs');
const path = require('node:path');
const { buildEditor } = require('./build-editor');

const root = path.join(__dirname, '..');

/** @type {(script: string, args: string[]) => void} */
const run = (script, args) => {
  execFileSync(process.execPath, [path.join(root, 'node_modules', script), ...args], { cwd: root, stdio: 'inherit' });
};

run('typescript/bin/tsc', ['-p', '.']);

const kernels = 'src/numeric/kernels/assembly';
const wasm = 'dist/src/numeric/kernels/kernels.wasm';
/** @type {(file: string) => number} */
const changed = (file) => statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
if (readdirSync(path.join(root, kernels)).some((file) => changed(`${kernels}/${file}`) > changed(wasm))) {
  const options = [
    '-O3',
    '--enable',
    'simd',
    '--runtime',
    'stub',
    '--noAssert',
    '--importMemory',
    '--disableWarning',
    '112',
  ];
  run('assemblyscript/bin/asc.js', [`${kernels}/index.ts`, '-o', wasm, ...options]);
}

buildEditor(root);
