import { step } from '../../src/steps/classic';
import { stepNode } from '../shared/step-node';

export = stepNode(step);
