/** A band's time-frequency cells, with the response that goes with them. */
import type { ArrayResponse } from '../../array/response';
import { responseOf } from '../../array/response-of';
import { liveSensors, liveWhitener } from '../../conditioning/covariance/observation';
import { viewBlock } from '../../frame/block';
import type { Band, Block, Frame } from '../../frame/frame';
import { transpose } from '../../numeric/kernels';
import { multiplyAdjoint } from '../../numeric/linalg/products';
import { indices, select, type Matrix } from '../../numeric/storage/matrix';

export interface Cells {
  /** One cell a row, over the live sensors, and whitened by the background if there is one. */
  readonly cells: Matrix;
  readonly response: ArrayResponse;
}

export function cellsOf(frame: Frame, band: Band): Cells {
  const [snapshots, live] = [viewBlock(band.snapshots as Block), liveSensors(frame)];
  const cells = transpose(live.length < snapshots.rows ? select(snapshots, live, indices(snapshots.cols)) : snapshots);
  const [response, whitener] = [responseOf(frame.array, band.frequency, live), liveWhitener(band, live)];
  return whitener
    ? { cells: multiplyAdjoint(cells, whitener), response: response.through(whitener) }
    : { cells, response };
}
