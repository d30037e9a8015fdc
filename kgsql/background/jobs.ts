import { evaluateDetached } from '../functions/detached.js';
import { evaluateXPaths } from '../functions/xpath.js';
import { lowerText, outlineOfText } from '../prepare.js';

/** What the background thread can do. Arguments and results are plain data. */
export const JOBS = { outlineOfText, lowerText, evaluateDetached, evaluateXPaths };

export type JobName = keyof typeof JOBS;
