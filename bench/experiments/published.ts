import type { Recipe } from '../instance.ts';

/** The paper's ε: strict, then its two relaxations. */
export const SLACKS = [0, 0.05, 0.3];

export interface Published {
  topology: Recipe['topology'];
  title: string;
  utilizations: number[];
  /** R_L for each of `SLACKS`, at each utilisation. */
  ratios: number[][];
}

/** Table 1 of Kwong et al.: the load objective, f = 30% and k = 10%. */
export const TABLE_1: Published[] = [
  {
    topology: 'random',
    title: 'Random',
    utilizations: [0.43, 0.5, 0.58, 0.65, 0.73, 0.8, 0.88],
    ratios: [
      [1.03, 1.29, 1.38, 4.04, 31.16, 58.17, 7.51],
      [1.02, 1.07, 1.14, 2.34, 19.89, 21.84, 5.74],
      [1.02, 1.04, 1.14, 2.07, 6.91, 19.56, 5.52],
    ],
  },
  {
    topology: 'power-law',
    title: 'Power law',
    utilizations: [0.41, 0.48, 0.55, 0.63, 0.71, 0.78, 0.85],
    ratios: [
      [1.03, 1.15, 5.2, 34.32, 21.06, 8.3, 4.07],
      [1.03, 1.09, 1.3, 5.86, 15.62, 4.69, 3.28],
      [1.03, 1.09, 1.25, 3.24, 15.45, 4.58, 3.06],
    ],
  },
  {
    topology: 'backbone',
    title: 'Backbone',
    utilizations: [0.33, 0.42, 0.5, 0.59, 0.67, 0.78, 0.86],
    ratios: [
      [1, 1.07, 1.11, 3.91, 9.28, 2.3, 2.1],
      [1, 1.04, 1.09, 2.06, 7.72, 1.58, 1.36],
      [1, 1.04, 1.06, 1.42, 5.94, 1.45, 1.35],
    ],
  },
];
