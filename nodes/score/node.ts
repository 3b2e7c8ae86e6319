import { step } from '../../src/steps/score';
import { stepNode } from '../shared/step-node';

export = stepNode(step);
