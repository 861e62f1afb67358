---
- name: Read the running config (IOS)
  cisco.ios.ios_command:
    commands: [show running-config]
  register: mtrgen_reading
  check_mode: false
  ignore_errors: true
  ignore_unreachable: true
  no_log: true
  vars:
    ansible_connection: ansible.netcommon.network_cli
    ansible_network_os: cisco.ios.ios
    # The collection's own patterns would take "not found" in a description or banner for an error.
    ansible_terminal_stderr_re:
      - pattern: '(?m)^(% (Invalid input|Incomplete command|Ambiguous command)|Command authorization failed)'
