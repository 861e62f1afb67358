---
- name: Read the OSPF routes (Junos)
  junipernetworks.junos.junos_command:
    commands:
      - show route table inet.0 protocol ospf terse
      - show route table :{{ mtrgen_answer.topology }}.inet.0 protocol ospf terse
  register: mtrgen_reading
  check_mode: false
  ignore_errors: true
  ignore_unreachable: true
  no_log: true
  vars:
    ansible_connection: ansible.netcommon.netconf
    ansible_network_os: junipernetworks.junos.junos
    # NETCONF keeps the time-out of whichever task opened the connection.
    ansible_command_timeout: "{{ mtrgen_command_seconds }}"
