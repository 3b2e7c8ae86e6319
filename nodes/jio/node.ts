import { step } from '../../src/steps/jio';
import { stepNode } from '../shared/step-node';

export = stepNode(step);
