---
# `src` is run through Jinja, but `lines` is sent as it is.
- name: Commit, to be undone unless confirmed (Junos)
  junipernetworks.junos.junos_config:
    lines: "{{ mtrgen_commands.splitlines() | select | reject('match', '#') | list }}"
    confirm: "{{ mtrgen_answer.confirmMinutes }}"
    comment: mtrgen {{ mtrgen_job }} {{ mtrgen_stage }}
  vars:
    ansible_connection: ansible.netcommon.netconf
    ansible_network_os: junipernetworks.junos.junos
