import { step } from '../../src/steps/covariance';
import { stepNode } from '../shared/step-node';

export = stepNode(step);
