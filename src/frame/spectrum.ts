import type { Grid } from '../array/grid';
import { DoaError } from '../errors';
import { doubles } from '../numeric/storage/memory';
import type { Spectrum } from './frame';

/** The level of a spectrum where there is no power at all. */
const SILENCE_DB = -3000;

const WIDEST_PRODUCT = 1e280;
const DB_PER_NEPER = 10 / Math.LN10;

export function toDb(power: number): number {
  return power > 0 ? Math.max(SILENCE_DB, DB_PER_NEPER * Math.log(power)) : SILENCE_DB;
}

function fromDb(db: number): number {
  return Math.exp(db / DB_PER_NEPER);
}

/** Where a level stands in linear power, from 0 at `floor` to 1 at `top`. A constant under a spectrum does not move it. */
export function heightScale(top: number, floor: number): (db: number) => number {
  const base = fromDb(floor - top);
  return (db) => (fromDb(db - top) - base) / (1 - base);
}

/**
 * A spectrum from each band's power on the grid; a silent band is undefined. Bands are averaged in dB, so that each
 * counts alike however loud it is.
 */
export function toSpectrum(method: string, grid: Grid, bands: Iterable<Float64Array | undefined>): Spectrum {
  // A copy of a list of fractions is the quickest way to a list that V8 keeps as unboxed doubles.
  const powerDb = (grid.elevation.length === 1 ? grid.azimuth.slice() : new Array<number>(grid.points)).fill(0);
  // The bands are multiplied, and a logarithm is taken only where the product could soon leave a double's range.
  const products = doubles(grid.points).fill(1);
  let heard = 0;
  for (const powers of bands) {
    if (!powers) continue;
    heard++;
    for (let k = 0; k < products.length; k++) {
      const product = products[k] * powers[k];
      if (product > 1 / WIDEST_PRODUCT && product < WIDEST_PRODUCT) products[k] = product;
      else if (powers[k] < Infinity) {
        powerDb[k] += toDb(products[k]) + toDb(powers[k]);
        products[k] = 1;
      } else throw new DoaError(`${method} lost its precision on this frame: leave the loading on auto, or raise it`);
    }
  }
  for (let k = 0; k < products.length; k++)
    powerDb[k] = heard > 0 ? (powerDb[k] + toDb(products[k])) / heard : SILENCE_DB;
  const level = grid.elevation.length === 1 && grid.elevation[0] === 0;
  return { method, azimuth: grid.azimuth.slice(), ...(!level && { elevation: grid.elevation.slice() }), powerDb };
}
