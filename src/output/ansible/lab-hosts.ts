import type { Plan } from '../../plan/types.ts';

/** The Ansible inventory that a kept lab writes beside its own inventory. */
export const LAB_HOSTS = 'hosts.yml';

/** Of a lab's routers. It never resolves (RFC 6761), so a run without hosts.yml cannot reach a real router's namesake. */
export const LAB_DOMAIN = 'use-hosts-yml.invalid';

export function isLabPlan({ routers }: Plan): boolean {
  return routers.some(({ host }) => host?.endsWith(`.${LAB_DOMAIN}`));
}
