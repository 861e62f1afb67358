// Every statement of `routing-options` in Juniper's 24.4 models.
import { anyOf, DELETE, tablesOf } from './rows.ts';

export const ROUTING_OPTIONS = tablesOf(
  [
    {
      verdict: 'understood',
      reason: 'Read or set by the plan, or reported as static.',
      statements: [anyOf('router-id topologies static rib maximum-ecmp nonstop-routing'), 'forwarding-table export'],
    },
    {
      verdict: 'harmless',
      reason: 'BGP, VPN and subscriber routes, which follow OSPF to their next hops.',
      statements: [
        anyOf(`autonomous-system confederation route-distinguisher-id route-distinguisher-id-use-router-id domain-path-id
          bmp bgp-orf-cisco-mode bgp-static med-igp-update-interval validation route-record multipath policy-multipath
          protect vpn-global-import l3vpn-composite-nexthop localized-fib access access-internal aggregate generate
          rib-groups interface-routes instance-import instance-export auto-export pre-export-filter resolution
          rpm-tracking`),
      ],
    },
    {
      verdict: 'harmless',
      reason: 'Label switching, which has warnings of its own; multicast; IPv6.',
      statements: [
        anyOf(`source-packet-routing flex-algorithm label auto-bandwidth transport-class diversity-association
          te-policy-association srlg fate-sharing admin-groups-extended admin-groups-extended-range lsp-telemetry
          multicast ipv6-router-id`),
      ],
    },
    {
      verdict: 'harmless',
      reason: 'Logging, limits, restarts and fast reroute.',
      statements: [
        anyOf(`options traceoptions enable-sensors highwatermark-log-interval time-averaged-watermark-interval
          maximum-routes maximum-paths maximum-prefixes martians source-routing loopback-strict-disable no-soft-core ppm
          graceful-restart warm-standby nonstop-routing-options nsr-phantom-holdtime logical-system-mux backup-selection
          host-fast-reroute no-bfd-triggered-local-repair interface`),
      ],
    },
    {
      verdict: 'harmless',
      reason: 'How routes are installed and counted, not which.',
      statements: [
        anyOf(
          `indirect-next-hop no-indirect-next-hop indirect-next-hop-change-acknowledgements
          no-indirect-next-hop-change-acknowledgements ecmp-fast-reroute no-ecmp-fast-reroute chained-composite-next-hop
          chain-composite-max-label-count egress-chaining fib-next-hop-split dynamic-list-next-hop srv6-chain-merge
          evpn-egress-link-protection evpn-aliasing-optimize vpls-hotstandby-convergence unicast-reverse-path
          ip-tunnel-rpf-check source-class destination-class transit-lsp-statistics-from-route oc-tlv-support
          remnant-holdtime send-gr-issu-message krt-nexthop-ack krt-nexthop-ack-timeout route-ack-converge
          no-route-ack-converge long-live-ack-timer-val session-id-change-limiter-indirect
          no-session-id-change-limiter-indirect consistency-checking pfe-install-error no-pfe-install-error rib
          fib-agent channel multicast-composite-delete-defer-timeout`,
          'forwarding-table',
        ),
      ],
    },
    {
      verdict: 'named',
      effect: 'can send traffic by other paths than those of OSPF, which the plan does not see',
      statements: [
        anyOf('dynamic-tunnels programmable-rpd congestion-protection'),
        'resolution rib inet.0 resolution-ribs',
      ],
    },
  ],
  [
    {
      verdict: 'named',
      effect: 'filters packets that are routed in inet.0, and those routed in the high topology may escape it',
      hint: 'If these rules must hold for marked packets, test one on a lab router, or re-mark untrusted traffic where it enters.',
      statements: ['flow route'],
    },
    { verdict: 'harmless', reason: 'Settings for flow routes.', statements: ['flow'] },
    {
      verdict: 'unsafe',
      effect: 'turns off every topology but the default',
      hint: DELETE,
      statements: ['no-multi-topology-routing'],
    },
  ],
);
