// What may stand where a plan reaches. The OSPF rows follow Cisco's "IP Routing: OSPF Command Reference"; a statement
// that no row lists is named in the plan. The `no` form of a listed statement is harmless unless it has its own row.
import { type Row, StatementTable } from '../../statements.ts';

const STEERS = 'can send traffic another way than OSPF does, which the figures do not show';
const SAVE_AGAIN = 'Then save the config and plan again.';

/** On a planned link, the port under it and the members of its bundle. */
const ROUTING: Row[] = [
  {
    verdict: 'understood',
    reason: 'Gives the link its addresses, state and speed',
    statements: [
      'ip address|unnumbered',
      'ip vrf forwarding',
      'vrf forwarding',
      'shutdown|bandwidth|speed|encapsulation|channel-group',
      'lacp max-bundle|min-bundle|port-priority',
      'port-channel min-links',
      'backup interface',
      'source template',
    ],
  },
  {
    verdict: 'understood',
    reason: 'Gives it its area, costs and topologies',
    statements: ['ip ospf area|multi-area|cost|network|shutdown', 'topology ipv4'],
  },
  {
    verdict: 'understood',
    reason: 'Compared with the far end, since an adjacency depends on it',
    statements: ['mtu', 'ip mtu', 'ip ospf hello-interval|dead-interval|mtu-ignore|authentication'],
  },
  {
    verdict: 'understood',
    reason: 'Has a warning or an error of its own',
    statements: ['ip policy', 'ip verify unicast', 'mpls|tag-switching ip', 'tunnel mode'],
  },
  {
    verdict: 'harmless',
    reason: 'Protects or paces OSPF, or changes which prefixes it announces, and leaves costs alone',
    statements: [
      'ip ospf authentication-key|message-digest-key|ttl-security|priority|retransmit-interval|transmit-delay',
      'ip ospf bfd|lls|resync-timeout|flood-reduction|demand-circuit|prefix-suppression',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Finds a failure, or acts only until OSPF has converged',
    statements: [
      'bfd|keepalive|carrier-delay|dampening|udld|link|down-when-looped',
      'ethernet oam|cfm|lmi',
      'backup delay',
      'ip ospf fast-reroute',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Sets up the medium, below IP',
    statements: [
      'duplex|full-duplex|half-duplex|negotiation|media-type|mdix|flowcontrol|fec|transceiver|power|mac-address|arp',
      'serial|clock|clockrate|crc|framing|scramble|dsu|cablelength|pos|atm|ppp|peer|frame-relay|service-module',
      'lacp|pagp|channel-protocol|port-channel|switchport|spanning-tree|storm-control|macsec|mka',
      'hold-queue|tx-ring-limit',
      'tunnel source|destination|key|vrf|path-mtu-discovery|ttl|checksum|protection|bandwidth',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Describes, counts or reports',
    statements: [
      'description|load-interval|logging|snmp|rmon|cdp|lldp|mop|ntp|ptp|synchronous|history',
      'macro description',
      'ip accounting|flow|nbar',
      'mls netflow',
      'mpls netflow|accounting',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Serves hosts on the link, or changes no unicast IPv4 path',
    statements: [
      'standby|vrrp|glbp',
      'ip helper-address|dhcp|redirects|unreachables|proxy-arp|local-proxy-arp|mask-reply|information-reply|irdp',
      'ip directed-broadcast|broadcast-address|virtual-reassembly|tcp|route-cache|cef|load-sharing|split-horizon',
      'ip pim|igmp|multicast|mroute-cache|mfib|sap',
      'ipv6|ospfv3|clns|delay',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Belongs to a protocol whose routes lose to those of OSPF',
    statements: ['isis', 'ip router isis', 'ip rip'],
  },
  {
    verdict: 'harmless',
    reason: 'Label switching follows OSPF, and an engineered tunnel is reported at the router where it starts',
    statements: ['mpls ldp|label|mtu|traffic-eng', 'tag-switching mtu', 'ip rsvp'],
  },
  {
    verdict: 'named',
    effect: 'shows that EIGRP may run here, and its routes win over those of OSPF',
    hint: 'Check that the planned traffic follows OSPF routes.',
    statements: [
      'ip hello-interval|hold-time|bandwidth-percent|summary-address|next-hop-self eigrp',
      'ip authentication mode|key-chain eigrp',
    ],
  },
  {
    verdict: 'named',
    effect: 'keeps state for each flow, so it may break flows that the plan moves onto or off the link',
    hint: 'Check that it treats all planned links alike, or lock the link.',
    statements: ['ip nat|inspect|ips', 'zone-member'],
  },
  {
    verdict: 'named',
    effect: STEERS,
    statements: ['ip wccp|nhrp', 'crypto map', 'backup load', 'tunnel mpls traffic-eng'],
  },
  {
    verdict: 'named',
    effect: 'stops LSAs here, so the neighbour may never learn the new costs',
    hint: 'Check that it gets them over another link, or has no other way to choose.',
    statements: ['ip ospf database-filter'],
  },
  {
    verdict: 'unsafe',
    effect: 'lets the router change the cost by itself',
    hint: `Give the link a fixed "ip ospf cost", or take it out of the inventory. ${SAVE_AGAIN}`,
    statements: ['ip ospf cost dynamic'],
  },
  {
    verdict: 'unsafe',
    effect: 'takes the link out of the default topology, where the plan counts on it',
    hint: `Enter "no ip ospf topology disable" there, or take the link out of the inventory. ${SAVE_AGAIN}`,
    statements: ['ip ospf topology disable'],
  },
];

/** On the same interfaces, but of no concern to a plan with one topology. */
export const QUEUEING: Row[] = [
  {
    verdict: 'understood',
    reason: 'The policy, list or queue is checked against the high class',
    statements: ['service-policy input|output', 'priority-group|custom-queue-list', 'ip access-group', 'mls qos trust'],
  },
  {
    verdict: 'harmless',
    reason: 'Only raises what a policy may reserve, or lets it see inside a tunnel',
    statements: ['max-reserved-bandwidth', 'qos pre-classify'],
  },
  {
    verdict: 'named',
    effect: 'is another kind of queueing, so the router may refuse or bypass the priority queue',
    hint: 'Try the topology stage on this router first.',
    statements: [
      'fair-queue|random-detect|wrr-queue|srr-queue|rcv-queue|priority-queue|queue-set',
      'ip rtp priority',
      'auto qos',
      'mls qos',
    ],
  },
  {
    verdict: 'named',
    effect: 'limits traffic to a rate of its own, and may drop marked packets',
    hint: "Check that the link's capacity in the inventory is no higher.",
    statements: ['rate-limit|traffic-shape', 'frame-relay traffic-shaping'],
  },
  {
    verdict: 'named',
    effect: 'can bring in a policy or shaper, which mtrgen does not read',
    hint: 'If it does, the priority queue belongs in that policy.',
    statements: ['pvc|class-int|service-group|group', 'service instance', 'frame-relay class|interface-dlci'],
  },
  {
    verdict: 'named',
    effect: 'turns off fast switching, and forwarding by topology needs CEF',
    statements: ['no ip route-cache'],
  },
];

export const INTERFACE = new StatementTable([...ROUTING, ...QUEUEING]);

/** In the OSPF process, its address family, the default topology and the high one. */
export const PROCESS = new StatementTable([
  {
    verdict: 'understood',
    reason: 'Decides which interfaces run OSPF, at what cost and over how many paths',
    statements: [
      'router-id|network|passive-interface|shutdown|auto-cost|max-metric|maximum-paths|neighbor',
      'ospf auto-cost',
      'address-family|topology',
      'area * authentication',
    ],
  },
  {
    verdict: 'understood',
    reason: 'Brings in routes or paths that the model cannot see, which has a warning of its own',
    statements: [
      'redistribute|default-information|summary-address|segment-routing',
      'area * range|stub|nssa|virtual-link',
      'mpls ldp autoconfig',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Concerns routes from other areas or protocols only',
    statements: [
      'default-metric|discard-route|compatible|domain-id|domain-tag',
      'area * default-cost|filter-list|sham-link',
      'capability transit|vrf-lite',
      'distribute-list * out',
      'distribute-list prefix|gateway|route-map * out',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Protects, paces or logs OSPF, or changes which prefixes it announces, and leaves costs alone',
    statements: [
      'log-adjacency-changes|event-log|snmp|interface-id|ignore|ispf|timers|limit|queue-depth|process-min-time',
      'max-lsa|ttl-security|prefix-suppression|prefix-priority|local-rib-criteria|priority|traffic-share',
      'capability lls|opaque',
      'ospf log-adjacency-changes',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Finds a failure, or acts only until OSPF has converged',
    statements: ['bfd|nsf|nsr|fast-reroute|microloop', 'mpls ldp sync'],
  },
  {
    verdict: 'harmless',
    reason: 'An engineered tunnel is reported at the router where it starts',
    statements: ['mpls traffic-eng'],
  },
  {
    verdict: 'named',
    effect: 'can keep OSPF routes out of the routing table, so traffic may leave the planned paths',
    hint: 'Check that it does not depend on the next hop, the interface or the metric.',
    statements: ['distribute-list|table-map|distance'],
  },
  {
    verdict: 'named',
    effect: 'stops LSAs to that neighbour, so it may never learn the new costs',
    statements: ['neighbor * database-filter'],
  },
  {
    verdict: 'named',
    effect: 'lets links leave the default topology (RFC 4915 §4), while the plan counts on them all',
    statements: ['area * capability'],
  },
  {
    verdict: 'named',
    effect: 'sets unwritten costs by the type of interface, while the plan works them out from bandwidth',
    hint: 'Give each planned link its "ip ospf cost".',
    statements: ['no auto-cost', 'no ospf auto-cost-determination'],
  },
]);

/** In a class of a policy on a planned link. Its class map and access lists are evaluated, not listed: see classes.ts. */
export const CLASS = new StatementTable([
  {
    verdict: 'understood',
    reason: 'Checked for what it does to marked packets and to the capacity of the link',
    statements: [
      'priority|bandwidth|service-policy|shape|police|drop|conform-action|exceed-action|violate-action',
      'set dscp|precedence|qos-group',
      'set ip dscp|precedence',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Manages the queue of its own class, or sets a mark that neither topology goes by',
    statements: [
      'description|queue-limit|queue-buffers|random-detect|fair-queue|compress|compression|estimate|account|log',
      'set cos|cos-inner|mpls|discard-class|fr-de|atm-clp',
      'trust dscp',
    ],
  },
]);
