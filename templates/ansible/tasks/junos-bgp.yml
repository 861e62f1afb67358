---
- name: Read the BGP sessions (Junos)
  junipernetworks.junos.junos_command:
    commands: [show bgp summary]
  register: mtrgen_reading
  check_mode: false
  ignore_errors: true
  ignore_unreachable: true
  no_log: true
  vars:
    ansible_connection: ansible.netcommon.netconf
    ansible_network_os: junipernetworks.junos.junos
    ansible_command_timeout: "{{ mtrgen_command_seconds }}"
