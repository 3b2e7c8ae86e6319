import { step } from '../../src/steps/refine';
import { stepNode } from '../shared/step-node';

export = stepNode(step);
