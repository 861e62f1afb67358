---
# Not ios_config: it drops repeated lines, and cannot go on under a revert timer that an earlier run left.
- name: Send the commands (IOS)
  cisco.ios.ios_command:
    commands: "{{ mtrgen_answer.opening[inventory_hostname] + mtrgen_lines + ['end'] }}"
  changed_when: true
  vars:
    ansible_connection: ansible.netcommon.network_cli
    ansible_network_os: cisco.ios.ios
    ansible_command_timeout: "{{ mtrgen_command_seconds }}"
    ansible_terminal_stderr_re: "{{ hostvars[inventory_hostname].ansible_terminal_stderr_re | default([]) | mtrgen_ios_errors }}"
    mtrgen_lines: "{{ mtrgen_commands.splitlines() | map('trim') | select | reject('match', '!|end$') | list }}"
