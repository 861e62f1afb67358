---
- name: Confirm the commit (Junos)
  junipernetworks.junos.junos_config:
    confirm_commit: true
  vars:
    ansible_connection: ansible.netcommon.netconf
    ansible_network_os: junipernetworks.junos.junos
    ansible_command_timeout: "{{ mtrgen_command_seconds }}"
