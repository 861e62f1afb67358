---
- name: Read the OSPF database (IOS)
  cisco.ios.ios_command:
    commands: [show ip ospf database router, show ip ospf database network]
  register: mtrgen_reading
  check_mode: false
  ignore_errors: true
  ignore_unreachable: true
  no_log: true
  vars:
    ansible_connection: ansible.netcommon.network_cli
    ansible_network_os: cisco.ios.ios
    ansible_command_timeout: "{{ mtrgen_command_seconds }}"
