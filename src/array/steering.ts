import { putPhasor } from '../numeric/linalg/phasor';
import { zeros, type Matrix } from '../numeric/storage/matrix';
import { minus, RADIANS, times, unitVector, type Direction, type Vector3 } from './angles';
import { wavelengthsPerUnit, type SensorArray } from './sensor-array';

/** One coordinate of one source. */
export interface Parameter {
  readonly source: number;
  readonly coordinate: keyof Direction;
}

/** The coordinates by which steering vectors are differentiated. */
export type Coordinates = readonly (keyof Direction)[];

export const NO_COORDINATES: Coordinates = [];

/** Positions scaled so that a sensor's phase, in radians, is its dot product with the unit vector to the source. */
export function phasePositions(array: SensorArray, frequency: number | null, origin: Vector3 = [0, 0, 0]): Vector3[] {
  const factor = 2 * Math.PI * array.phaseSign * wavelengthsPerUnit(array, frequency);
  return array.positions.map((position) => times(minus(position, origin), factor));
}

/** How the unit vector to a source moves with one of its angles, for each degree. */
function tangent({ azimuth, elevation }: Direction, angle: keyof Direction): Vector3 {
  if (angle === 'curvature') return [0, 0, 0];
  const [cosA, sinA] = [Math.cos(azimuth * RADIANS), Math.sin(azimuth * RADIANS)];
  const [cosE, sinE] = [RADIANS * Math.cos(elevation * RADIANS), RADIANS * Math.sin(elevation * RADIANS)];
  return angle === 'azimuth' ? [-cosE * sinA, cosE * cosA, 0] : [-sinE * cosA, -sinE * sinA, cosE];
}

/** The unit vector to a source, and how it moves with each coordinate. */
type Aim = readonly Vector3[];

let latest: { angles: number[]; coordinates: Coordinates; aims: Aim[] } | undefined;

/** Every band of a frame asks for the same directions in turn, so the last answer is kept. */
export function aimsOf(directions: readonly Direction[], coordinates: Coordinates): readonly Aim[] {
  const isKnown = ({ azimuth, elevation }: Direction, k: number): boolean =>
    azimuth === latest?.angles[2 * k] && elevation === latest.angles[2 * k + 1];
  if (latest?.coordinates === coordinates && latest.aims.length === directions.length && directions.every(isKnown))
    return latest.aims;
  const angles: number[] = [];
  const aims = directions.map((direction) => {
    angles.push(direction.azimuth, direction.elevation);
    const aim = [unitVector(direction)];
    for (const coordinate of coordinates) aim.push(tangent(direction, coordinate));
    return aim;
  });
  latest = { angles, coordinates, aims };
  return aims;
}

/**
 * One steering vector a row: exp(j p·u) for each of the `phasePositions` p, which `packed` has end to end. They are followed by
 * each one's derivatives by the `coordinates`, j·(p·∂u/∂θ)·a.
 */
export function steeringVectors(
  packed: Float64Array,
  directions: readonly Direction[],
  coordinates = NO_COORDINATES,
): Matrix {
  const [aims, width] = [aimsOf(directions, coordinates), (2 * packed.length) / 3];
  const vectors = zeros(aims.length * (1 + coordinates.length), width / 2);
  const { data } = vectors;
  for (let k = 0, to = aims.length * width; k < aims.length; k++) {
    for (let c = 0; c <= coordinates.length; c++) {
      const aim = aims[k][c];
      const [x, y, z] = [aim[0], aim[1], aim[2]];
      for (let p = 0, at = k * width; p < packed.length; p += 3, at += 2) {
        const along = packed[p] * x + packed[p + 1] * y + packed[p + 2] * z;
        if (c === 0) putPhasor(data, at, along);
        else {
          data[to++] = -along * data[at + 1];
          data[to++] = along * data[at];
        }
      }
    }
  }
  return vectors;
}
