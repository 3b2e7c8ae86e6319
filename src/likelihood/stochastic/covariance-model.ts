/**
 * The covariance that sources give on imperfect hardware, and its derivatives:
 *
 *     R = G·A·P·Aᴴ·Gᴴ + σ²·diag(exp η) + β·Γ        G = diag(exp(γ + jψ))
 *
 * γ, ψ and η are each sensor's errors of gain, phase and noise level, and Γ is the coherence of diffuse noise. P is
 * diagonal for independent sources. That is what tells an error of phase from one of direction.
 */
import { RADIANS, type Direction } from '../../array/angles';
import { turnSensors } from '../../array/calibration';
import type { ArrayResponse } from '../../array/response';
import { multiply, multiplyAdjoint } from '../../numeric/linalg/products';
import {
  addScaled,
  adjoint,
  conjugate,
  diagonalMatrix,
  indices,
  rowRange,
  scale,
  scaleColumns,
  scaled,
  transpose,
  zeros,
  type Matrix,
} from '../../numeric/storage/matrix';
import type { SearchSpace } from '../space';

/** A power falls by at most this factor in one step, and so stays above zero. */
const STEEPEST_FALL = 0.1;

export interface CovarianceParameters {
  readonly directions: readonly Direction[];
  /** P. */
  readonly powers: Matrix;
  readonly correlated: boolean;
  /** σ² and β. */
  readonly noise: number;
  readonly diffuse: number;
  /** γ, ψ and η, each for all sensors in turn. */
  readonly errors: readonly number[];
}

/** The pairs of sources whose correlation is fitted. */
function pairsOf({ directions, correlated }: CovarianceParameters): [number, number][] {
  return correlated ? directions.flatMap((_, i) => indices(i).map((j): [number, number] => [i, j])) : [];
}

/** Writes the Hermitian u·vᴴ + v·uᴴ, with u times j if `turned`, as M² real numbers of the same Frobenius norm. */
function packProduct(
  out: Float64Array,
  at: number,
  size: number,
  u: Float64Array,
  i: number,
  v: Float64Array,
  k: number,
  turned = false,
): void {
  for (let m = 0, p = 2 * i * size, q = 2 * k * size; m < size; m++) {
    for (let n = 0; n <= m; n++) {
      const re = u[p + 2 * m] * v[q + 2 * n] + u[p + 2 * m + 1] * v[q + 2 * n + 1];
      const im = u[p + 2 * m + 1] * v[q + 2 * n] - u[p + 2 * m] * v[q + 2 * n + 1];
      const backRe = u[p + 2 * n] * v[q + 2 * m] + u[p + 2 * n + 1] * v[q + 2 * m + 1];
      const backIm = u[p + 2 * n + 1] * v[q + 2 * m] - u[p + 2 * n] * v[q + 2 * m + 1];
      if (m === n) out[at++] = 2 * (turned ? -im : re);
      else {
        out[at++] = Math.SQRT2 * (turned ? -im - backIm : re + backRe);
        out[at++] = Math.SQRT2 * (turned ? re - backRe : im - backIm);
      }
    }
  }
}

/** Writes a Hermitian matrix in the same way. */
function packMatrix(out: Float64Array, at: number, { rows, data }: Matrix): void {
  for (let m = 0; m < rows; m++) {
    for (let n = 0; n < m; n++) {
      out[at++] = Math.SQRT2 * data[2 * (m * rows + n)];
      out[at++] = Math.SQRT2 * data[2 * (m * rows + n) + 1];
    }
    out[at++] = data[2 * m * (rows + 1)];
  }
}

/** Rows with column m multiplied by exp(γₘ + jψₘ). */
function withErrors(vectors: Matrix, errors: readonly number[]): Matrix {
  const size = vectors.cols;
  const gains = errors.slice(0, size).map(Math.exp);
  const phases = errors.slice(size, 2 * size).map((phase) => phase / RADIANS);
  return transpose(turnSensors(transpose(vectors), gains, phases));
}

export class CovarianceModel {
  constructor(
    private readonly space: SearchSpace,
    private readonly response: ArrayResponse,
    private readonly coherence?: Matrix,
  ) {}

  /** How many parameters there are besides the sensors' errors. */
  count(at: CovarianceParameters): number {
    return (
      at.directions.length * (this.space.coordinates.length + 1) + 2 * pairsOf(at).length + (this.coherence ? 2 : 1)
    );
  }

  /** R, and the rows of (G·A)ᵀ and (G·A·P)ᵀ. */
  evaluate(at: CovarianceParameters): { covariance: Matrix; steering: Matrix; driven: Matrix } {
    const steering = withErrors(this.response.steering(at.directions), at.errors);
    const driven = multiply(transpose(at.powers), steering);
    const covariance = addScaled(
      multiplyAdjoint(transpose(driven), transpose(steering)),
      diagonalMatrix(this.levels(at)),
      1,
    );
    return {
      covariance: this.coherence ? addScaled(covariance, this.coherence, at.diffuse) : covariance,
      steering,
      driven,
    };
  }

  /** Each sensor's own noise power. */
  private levels({ noise, errors }: CovarianceParameters): number[] {
    return errors.slice(2 * this.response.size).map((level) => noise * Math.exp(level));
  }

  /**
   * W·(∂R/∂p)·Wᴴ for each parameter p, and lastly `residual`, each packed into a row whose real inner products are those
   * of the matrices. The order is the angles, P's diagonal, its pairs, σ², β, γ, ψ and η.
   */
  jacobian(at: CovarianceParameters, steering: Matrix, driven: Matrix, whitener: Matrix, residual: Matrix): Matrix {
    const { size } = this.response;
    const whiten = (vectors: Matrix): Matrix => multiplyAdjoint(vectors, conjugate(whitener));
    const parameters = this.space.parameters(at.directions);
    const [a, ap] = [whiten(steering), whiten(driven)];
    const waves = this.response.steering(at.directions, this.space.coordinates);
    const d = whiten(withErrors(rowRange(waves, at.directions.length, waves.rows), at.errors)).data;
    // W's columns, and those of W·G·A·P·Aᴴ·Gᴴ.
    const [unit, signal] = [transpose(whitener).data, multiply(adjoint(steering), ap).data];
    const levels = this.levels(at);

    const result = zeros(this.count(at) + 3 * size + 1, Math.ceil((size * size) / 2));
    let row = -1;
    const next = (): number => 2 * result.cols * ++row;
    const scaleLast = (factor: number): void => void scale(rowRange(result, row, row + 1), factor);
    const product = (u: Float64Array, i: number, v: Float64Array, k: number, turned?: boolean): void =>
      packProduct(result.data, next(), size, u, i, v, k, turned);

    parameters.forEach(({ source }, p) => product(d, p, ap.data, source));
    for (let k = 0; k < a.rows; k++) {
      product(a.data, k, a.data, k);
      scaleLast(0.5);
    }
    for (const [i, j] of pairsOf(at)) for (const turned of [false, true]) product(a.data, i, a.data, j, turned);
    packMatrix(result.data, next(), multiplyAdjoint(scaleColumns(whitener, levels), whitener, 1 / at.noise));
    if (this.coherence) packMatrix(result.data, next(), multiplyAdjoint(multiply(whitener, this.coherence), whitener));
    for (const turned of [false, true]) for (let m = 0; m < size; m++) product(unit, m, signal, m, turned);
    for (let m = 0; m < size; m++) {
      product(unit, m, unit, m);
      scaleLast(levels[m] / 2);
    }
    packMatrix(result.data, next(), residual);
    return result;
  }

  /** The parameters after a step, which is in the order of `jacobian`. */
  moved(at: CovarianceParameters, step: readonly number[]): CovarianceParameters {
    const sources = at.directions.length;
    let p = sources * this.space.coordinates.length;
    const positive = (power: number): number => Math.max(power + step[p++], STEEPEST_FALL * power);
    const powers = scaled(at.powers);
    const { data } = powers;
    for (let k = 0; k < sources; k++) data[2 * k * (sources + 1)] = positive(data[2 * k * (sources + 1)]);
    for (const [i, j] of pairsOf(at)) {
      data[2 * (j * sources + i)] = data[2 * (i * sources + j)] += step[p++];
      data[2 * (j * sources + i) + 1] = -(data[2 * (i * sources + j) + 1] += step[p++]);
    }
    return {
      directions: this.space.moved(at.directions, step),
      powers,
      correlated: at.correlated,
      noise: positive(at.noise),
      diffuse: this.coherence ? at.diffuse + step[p++] : 0,
      errors: at.errors.map((error) => error + step[p++]),
    };
  }
}
