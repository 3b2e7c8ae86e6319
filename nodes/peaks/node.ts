import { step } from '../../src/steps/peaks';
import { stepNode } from '../shared/step-node';

export = stepNode(step);
