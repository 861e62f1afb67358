---
# `lines` drops repeated lines and `src` is run through Jinja, but `after` is sent as it is.
- name: Send the commands (IOS)
  cisco.ios.ios_config:
    lines: "{{ mtrgen_lines[:1] }}"
    after: "{{ mtrgen_lines[1:] }}"
    match: none
    running_config: "!" # Spares a read that match=none would not use.
  vars:
    ansible_connection: ansible.netcommon.network_cli
    ansible_network_os: cisco.ios.ios
    mtrgen_lines: "{{ mtrgen_commands.splitlines() | map('trim') | select | reject('match', '!') | list }}"
    # The collection knows only some refusals, and after an unnoticed one the next lines land in the wrong mode.
    ansible_terminal_stderr_re:
      - pattern: '(?im)^(% ?(?!warning|\w+-\d-\w+:)\S|command (authorization failed|rejected))'
