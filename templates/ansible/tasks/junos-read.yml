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
