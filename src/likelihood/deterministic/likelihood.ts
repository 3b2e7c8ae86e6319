/** Deterministic maximum likelihood: minimises Σ log ‖P⊥X‖² over the bands by damped Gauss–Newton on all angles. */
import type { Direction } from '../../array/angles';
import type { FieldOfView } from '../../array/view';
import { solveDamped } from '../../numeric/linalg/cholesky';
import { sumOf } from '../../numeric/storage/lists';
import { unitRows } from '../../numeric/storage/matrix';
import { hasMerged, likelier, type Likelihood } from '../model';
import { Projection } from '../projection';
import type { SearchSpace } from '../space';
import type { BandStatistic } from '../statistic';
import { DeterministicModel, type DeterministicData } from './model';
import { startsWithOneMore } from './moves';
import { normalEquations, type NormalEquations } from './normal-equations';
import type { WindowEffects } from './window';

const MOST_ITERATIONS = 60;
const FIRST_DAMPING = 0.03;
/** Descent ends when the next step would move the angles by this share of their standard deviation. */
const CONVERGED = 0.07;
/** It ends early when the next step would close less than this share of the gap to a rival's cost. */
const HOPELESS = 0.01;
/** A step that takes less than this share from the residual is no way out of a merger. */
const CREEPING = 0.02;
/** Sources that are merging are within this many beams of each other. */
const MERGING = 0.3;

/** A step of a descent. Most steps never need their model. */
interface Point {
  readonly directions: readonly Direction[];
  readonly equations: NormalEquations;
  model?: DeterministicModel;
}

export class DeterministicLikelihood implements Likelihood<DeterministicModel>, DeterministicData {
  readonly sameCost = 1e-5;
  /** The last model that was fitted to the end. A search is often handed its directions again. */
  private latest?: DeterministicModel;

  /** The directions are fitted to `weighted`, and the fit is judged on `bands`. */
  constructor(
    readonly space: SearchSpace,
    readonly bands: readonly BandStatistic[],
    readonly window: WindowEffects = { redundancy: 1, smear: 0 },
    readonly weighted = bands,
  ) {}

  /** The model with sources at these very directions, if the array can tell them apart. */
  at(wanted: readonly Direction[]): DeterministicModel | undefined {
    return this.exactlyAt(wanted.map((direction) => this.space.confine(direction)));
  }

  fit(directions: readonly Direction[], rival?: DeterministicModel): DeterministicModel | undefined {
    if (directions.length === 0) return this.at(directions);
    const { latest } = this;
    if (latest?.directions.length === directions.length && directions.every((each, k) => each === latest.directions[k]))
      return latest;
    const start = this.pointAt(directions.map((direction) => this.space.confine(direction)));
    const model = start && this.modelAt(this.descend(start, rival && !hasMerged(rival) ? rival.cost : Infinity));
    if (model && rival && model.cost > rival.cost) model.isRough = true;
    else this.latest = model;
    return model;
  }

  /**
   * Coherent sources make false minima, so further starts are tried while the residual is not yet white. Beside
   * dominant sources, a new one can only be where it gains most or be split from one of them.
   */
  addSource(model: DeterministicModel, where?: FieldOfView): DeterministicModel | undefined {
    let best: DeterministicModel | undefined;
    for (const start of startsWithOneMore(this.space, model.directions, model.descended, where, model.isDominant)) {
      best = likelier(this, best, this.fit(start, best));
      if (best?.isIdeal) break;
    }
    return best;
  }

  private exactlyAt(directions: readonly Direction[]): DeterministicModel | undefined {
    const fits: Projection[] = [];
    for (const band of this.weighted) {
      const fit = Projection.of(band, directions);
      if (!fit) return undefined;
      fits.push(fit);
    }
    return new DeterministicModel(this, directions, fits);
  }

  private pointAt(directions: readonly Direction[]): Point | undefined {
    const equations = normalEquations(this.weighted, directions, this.space.coordinates);
    return equations && { directions, equations };
  }

  private modelAt(point: Point): DeterministicModel | undefined {
    return (point.model ??= this.exactlyAt(point.directions));
  }

  /** The greatest share of the residual that varies as a signal does. That is the array's errors, which do not average away. */
  private repeatedShare(point: Point): number {
    const fit =
      this.weighted.length > 1 ? Projection.of(this.weighted[0], point.directions) : this.modelAt(point)?.descended[0];
    return fit ? Math.max(...fit.residualAlong(unitRows(fit.signals))) / fit.residual : 1;
  }

  private descend(start: Point, rivalCost: number): Point {
    const { space, bands } = this;
    // What a step gains that moves the angles by CONVERGED of the standard deviation that one snapshot leaves them.
    const once = CONVERGED ** 2 / (2 * Math.max(1, bands[0].response.size - start.directions.length));
    let repeated: number | undefined;
    const hasConverged = (gain: number): boolean =>
      !(gain > once / bands[0].snapshotCount) ||
      (gain < once && gain < once * (repeated ??= this.repeatedShare(point)) ** 2);
    let [point, damping] = [start, 1e-6];
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const { cost, hessian, descent } = point.equations;
      space.holdAtEdges(point.directions, hessian, descent);
      let [next, promised]: [Point | undefined, number] = [undefined, 0];
      while (!next) {
        if (damping > 1e12) return point;
        const step = solveDamped(hessian, descent, damping);
        promised = step ? sumOf(step, (move, p) => move * descent[p]) : Infinity;
        if (hasConverged(promised) || (damping < 1 && promised < HOPELESS * (cost - rivalCost) * bands.length))
          return point;
        const candidate = step && this.pointAt(space.moved(point.directions, step, 0.5 / (1 + damping)));
        if (candidate && candidate.equations.cost < cost) next = candidate;
        else damping = Math.max(10 * damping, FIRST_DAMPING);
      }
      const gained = (cost - next.equations.cost) * bands.length;
      // Two sources that are merging only gain ever less, and are of no use.
      if (iteration > 1 && gained < CREEPING && this.isMerged(next) && this.isMerged(point)) return next;
      // As Marquardt has it: the damping falls after a step that kept its promise, and rises after one that did not.
      if (gained > 0.75 * promised) damping = Math.max(1e-9, damping / 10);
      else if (gained < 0.25 * promised) damping = Math.max(3 * damping, FIRST_DAMPING);
      point = next;
    }
    return point;
  }

  /** Only sources that are close can have merged, which spares most points their model. */
  private isMerged(point: Point): boolean {
    const { directions } = point;
    const isClose = (a: Direction, k: number): boolean =>
      directions.some((b, other) => other < k && this.space.beamsBetween(a, b) < MERGING);
    const model = directions.some(isClose) ? this.modelAt(point) : undefined;
    return model !== undefined && hasMerged(model);
  }
}
