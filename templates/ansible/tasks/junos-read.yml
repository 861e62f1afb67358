---
# junos_command would return the candidate, with whatever someone has typed and not committed.
- name: Read the committed config (Junos)
  junipernetworks.junos.junos_rpc:
    rpc: get-configuration
    attrs:
      database: committed
      format: set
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

- name: Ask for a pending commit and a second routing engine (Junos)
  junipernetworks.junos.junos_command:
    commands: [show system commit, show chassis routing-engine]
  register: mtrgen_status
  when: mtrgen_pushing | bool and mtrgen_answer.first and mtrgen_reading.xml is defined
  check_mode: false
  ignore_errors: true
  ignore_unreachable: true
  no_log: true
  vars:
    ansible_connection: ansible.netcommon.netconf
    ansible_network_os: junipernetworks.junos.junos
    ansible_command_timeout: "{{ mtrgen_command_seconds }}"
