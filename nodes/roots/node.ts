import { step } from '../../src/steps/roots';
import { stepNode } from '../shared/step-node';

export = stepNode(step);
