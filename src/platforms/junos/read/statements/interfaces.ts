// What may stand on a planned link's port, its bundle's members and its unit.
import { anyOf, DELETE, tablesOf } from './rows.ts';

const ETHERNET = 'gigether-options|ether-options|fastether-options';
const BUNDLE = 'aggregated-ether-options';
const POLICED = 'can drop traffic below the capacity that the plan counts on';
const LOWER_CAPACITY = 'If it limits transit traffic, give the link that capacity in the inventory.';

/** Beneath `interfaces PORT`, units aside. */
export const PORT = tablesOf([
  {
    verdict: 'understood',
    reason: 'Whether it is up, its speed and its MTU.',
    statements: [
      anyOf('disable unused speed number-of-sub-ports mtu vlan-tagging flexible-vlan-tagging stacked-vlan-tagging'),
      anyOf('802.3ad speed', ETHERNET),
      anyOf('link-speed minimum-links minimum-bandwidth link-protection link-protection-sub-group lacp', BUNDLE),
    ],
  },
  {
    verdict: 'understood',
    reason: 'Read with the class of service.',
    statements: [anyOf('per-unit-scheduler no-per-unit-scheduler hierarchical-scheduler shared-scheduler schedulers')],
  },
  {
    verdict: 'harmless',
    reason: 'Notes, counters and logging.',
    statements: [
      anyOf(`description external-model-name traps no-traps interface-mib no-interface-mib traceoptions accounting-profile
        multicast-statistics interface-transmit-statistics forwarding-class-accounting rpf-stats`),
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Framing, optics, and how soon a fault is noticed.',
    statements: [
      anyOf(`encapsulation native-vlan-id no-native-vlan-insert mac link-mode media-type framing clocking hold-time damping
        link-degrade-monitor keepalives no-keepalives gratuitous-arp-reply no-gratuitous-arp-reply
        no-gratuitous-arp-request arp-l2-validate promiscuous-mode optics-options otn-options och-options otu-options
        odu-options ett-options ppp-options lmi dce`),
      anyOf(
        'fcs rfc-2615 payload-scrambler no-payload-scrambler framing path-trace bytes trigger mpls',
        'sonet-options',
      ),
      anyOf(
        `auto-negotiation no-auto-negotiation link-mode no-auto-mdix fec mru ieee-802-3az-eee asynchronous-notification
        ignore-l3-incompletes mpls configured-flow-control`,
        ETHERNET,
      ),
      anyOf(
        `no-loopback flow-control no-flow-control source-filtering no-source-filtering source-address-filter
        pad-to-minimum-frame-size autostate-exclude ethernet-switch-profile`,
        `${ETHERNET}|${BUNDLE}`,
      ),
    ],
  },
  {
    verdict: 'harmless',
    reason: "How a bundle's members are watched and share its load.",
    statements: [
      anyOf('bfd-liveness-detection load-balance resilient-hash dlb rebalance-periodic no-fcoe-lag', BUNDLE),
    ],
  },
  {
    verdict: 'named',
    effect: 'can leave the link with less capacity than its ports add up to',
    hint: 'State the capacity of the link in the inventory.',
    statements: [
      anyOf('no-forwarding-viable redundant-ether-options aggregated-sonet-options targeted-options'),
      anyOf('mc-ae local-bias share-standby targeted-options', BUNDLE),
    ],
  },
  {
    verdict: 'named',
    effect: POLICED,
    hint: LOWER_CAPACITY,
    statements: [
      anyOf('layer2-policer receive-bucket transmit-bucket'),
      'fastether-options ingress-rate-limit',
      `${ETHERNET}|${BUNDLE} ethernet-switch-profile ethernet-policer-profile`,
    ],
  },
  {
    verdict: 'unsafe',
    effect: 'keeps the port from carrying traffic, but the plan counts on it',
    hint: DELETE,
    statements: ['passive-monitor-mode', `${ETHERNET}|${BUNDLE}|sonet-options loopback`, `${ETHERNET} loopback-remote`],
  },
]);

/** Beneath `interfaces PORT unit N`. */
export const UNIT = tablesOf([
  {
    verdict: 'understood',
    reason: 'Whether it is up, its speed, MTU and addresses, its filters, and the check of source addresses.',
    statements: [
      anyOf('disable bandwidth mtu vlan-id vlan-tags'),
      anyOf('address unnumbered-address mtu filter rpf-check', 'family inet'),
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Notes and counters.',
    statements: [
      anyOf(`description alias interface-tag traps no-traps accounting-profile statistics actual-transit-statistics
          forwarding-class-accounting account-layer2-overhead policer-overhead`),
      anyOf('accounting destination-class-usage sampling', 'family inet'),
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Framing, ARP, and packets for the router itself.',
    statements: [
      anyOf(`encapsulation point-to-point mac native-inner-vlan-id dlci vci keepalives no-keepalives ppp-options
          inverse-arp proxy-arp arp-resp peer-unit`),
      anyOf(
        `primary no-redirects targeted-broadcast arp-max-cache arp-new-hold-limit no-neighbor-learn tcp-mss
          unconditional-src-learn transit-options-packets transit-ttl-exceeded receive-options-packets
          receive-ttl-exceeded`,
        'family inet',
      ),
      'family inet policer arp',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Other protocols. Label switching has a warning of its own.',
    statements: ['family inet6|iso|mpls'],
  },
  {
    verdict: 'named',
    effect: POLICED,
    hint: LOWER_CAPACITY,
    statements: [
      anyOf('layer2-policer atm-policer shaping'),
      anyOf('policer input-hierarchical-policer iq-policing-filter', 'family inet'),
    ],
  },
  {
    verdict: 'named',
    effect: 'can drop or divert the traffic that the plan moves onto this link',
    hint: 'Check that it passes transit traffic from any source, marked or not.',
    statements: [
      anyOf('filter accept-source-mac'),
      'family any',
      anyOf('service simple-filter ingress-queuing-filter ipsec-sa mac-validate', 'family inet'),
    ],
  },
  {
    verdict: 'named',
    effect: 'can leave the link with less capacity than its ports add up to',
    hint: 'State the capacity of the link in the inventory.',
    statements: [anyOf('targeted-distribution targeted-options')],
  },
  {
    verdict: 'named',
    effect: 'runs this link over other links, whose load the plan does not add it to',
    statements: ['tunnel'],
  },
  {
    verdict: 'unsafe',
    effect: 'keeps the link from carrying unicast traffic, but the plan counts on it',
    hint: DELETE,
    statements: ['passive-monitor-mode', 'family inet multicast-only'],
  },
]);
