// A register holds one number for each of two steering vectors.
import { addProduct, dot2 } from './lanes';

/** Σ wave·u over the terms, for six steering vectors. It stores the real and imaginary parts of each pair at `sums`. */
function sumTerms(waves: usize, terms: usize, u: usize, sums: usize): void {
  let re0 = f64x2.splat(0),
    im0 = re0,
    re1 = re0,
    im1 = re0,
    re2 = re0,
    im2 = re0;
  for (const end = waves + terms * 48; waves < end; waves += 48, u += 32) {
    const re = v128.load64_splat(u);
    const im = v128.load64_splat(u, 8);
    let wave = v128.load(waves);
    re0 = addProduct(re0, wave, re);
    im0 = addProduct(im0, wave, im);
    wave = v128.load(waves, 16);
    re1 = addProduct(re1, wave, re);
    im1 = addProduct(im1, wave, im);
    wave = v128.load(waves, 32);
    re2 = addProduct(re2, wave, re);
    im2 = addProduct(im2, wave, im);
  }
  v128.store(sums, re0);
  v128.store(sums, im0, 16);
  v128.store(sums, re1, 32);
  v128.store(sums, im1, 48);
  v128.store(sums, re2, 64);
  v128.store(sums, im2, 80);
}

/** Adds |C ∓ jS|² for two steering vectors to the registers at `powers`: their own, then their mirrors'. S is 96 bytes after C. */
function addPowers(powers: usize, sums: usize): void {
  const cosRe = v128.load(sums),
    cosIm = v128.load(sums, 16),
    sinRe = v128.load(sums, 96),
    sinIm = v128.load(sums, 112);
  let re = f64x2.add(cosRe, sinIm),
    im = f64x2.sub(cosIm, sinRe);
  v128.store(powers, f64x2.add(v128.load(powers), dot2(re, re, im, im)));
  re = f64x2.sub(cosRe, sinIm);
  im = f64x2.add(cosIm, sinRe);
  v128.store(powers, f64x2.add(v128.load(powers, 16), dot2(re, re, im, im)), 16);
}

/** Moves those registers to their scan points, and clears them. */
function movePowers(row: usize, targets: usize, powers: usize): void {
  const direct = v128.load(powers),
    mirrored = v128.load(powers, 16);
  v128.store64_lane(row + load<u32>(targets, 4) * 8, mirrored, 0);
  v128.store64_lane(row + load<u32>(targets, 12) * 8, mirrored, 1);
  v128.store64_lane(row + load<u32>(targets) * 8, direct, 0);
  v128.store64_lane(row + load<u32>(targets, 8) * 8, direct, 1);
  v128.store(powers, f64x2.splat(0));
  v128.store(powers, f64x2.splat(0), 16);
}

/** Each row of the result is the sum over `group` vectors. `sums` is 288 bytes of zeros. */
export function beamPowers(
  entries: usize,
  targets: usize,
  blocks: usize,
  terms: usize,
  folded: usize,
  rows: usize,
  group: usize,
  out: usize,
  points: usize,
  sums: usize,
): void {
  const powers = sums + 192;
  for (const end = targets + blocks * 48; targets < end; targets += 48, entries += terms * 96) {
    for (let i: usize = 0, u = folded, row = out; i < rows; i++, row += points * 8) {
      for (const last = u + group * terms * 32; u < last; u += terms * 32) {
        // The cosines with p, then the sines with q.
        for (let part: usize = 0; part < 2; part++)
          sumTerms(entries + part * terms * 48, terms, u + part * 16, sums + part * 96);
        addPowers(powers, sums);
        addPowers(powers + 32, sums + 32);
        addPowers(powers + 64, sums + 64);
      }
      movePowers(row, targets, powers);
      movePowers(row, targets + 16, powers + 32);
      movePowers(row, targets + 32, powers + 64);
    }
  }
}
