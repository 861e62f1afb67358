---
# `src` is run through Jinja, but `lines` is sent as it is.
- name: Commit, to be undone unless confirmed (Junos)
  junipernetworks.junos.junos_config:
    lines: "{{ mtrgen_commands.splitlines() | select | reject('match', '#') | list }}"
    confirm: "{{ mtrgen_answer.confirmMinutes }}"
    comment: "{{ mtrgen_comment }}"
  vars:
    ansible_connection: ansible.netcommon.netconf
    ansible_network_os: junipernetworks.junos.junos
    ansible_command_timeout: "{{ mtrgen_command_seconds }}"
