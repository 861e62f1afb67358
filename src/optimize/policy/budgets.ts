import type { Optimized } from '../problem.ts';
import { type LocalSearch, searchLocally } from '../search/local.ts';
import { type Allotment, part, type Session } from '../workers/session.ts';

const PREVIEWS = [1, 2, 5, 10];

/** What a few changes buy, for each budget below `count`. Each starts from the one before. */
export async function previewBudgets(
  session: Session,
  search: LocalSearch,
  count: number,
  allotment: Allotment,
): Promise<Optimized['budgets']> {
  const total = PREVIEWS.reduce((sum, most) => sum + most);
  const budgets: Optimized['budgets'] = [];
  let from = search.incumbent;
  for (const most of PREVIEWS) {
    if (most >= count || session.outOfTime) break;
    const criteria = { ...search.criteria, changes: { ...search.criteria.changes, most } };
    const { plain, best } = await searchLocally(session, { ...search, criteria }, from, part(allotment, most / total));
    budgets.push({ maxChanges: most, metrics: best.metrics });
    from = plain;
  }
  return budgets;
}
