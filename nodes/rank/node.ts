import { step } from '../../src/steps/rank';
import { stepNode } from '../shared/step-node';

export = stepNode(step);
