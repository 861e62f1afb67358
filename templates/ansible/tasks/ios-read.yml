---
- name: Read the running config (IOS)
  cisco.ios.ios_command:
    commands: >-
      {{ ['show running-config'] +
      (['show startup-config', 'show archive config rollback timer'] if mtrgen_pushing | bool else []) }}
  register: mtrgen_reading
  check_mode: false
  ignore_errors: true
  ignore_unreachable: true
  no_log: true
  vars:
    ansible_connection: ansible.netcommon.network_cli
    ansible_network_os: cisco.ios.ios
    ansible_command_timeout: "{{ mtrgen_command_seconds }}"
    # Matches nothing: the collection would take "not found" in a description for an error, and the last two commands
    # may be refused. The script judges the answers.
    ansible_terminal_stderr_re:
      - pattern: (?!)
