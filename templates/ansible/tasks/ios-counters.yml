---
- name: Read the counters (IOS)
  check_mode: false
  vars:
    ansible_connection: ansible.netcommon.network_cli
    ansible_network_os: cisco.ios.ios
    ansible_command_timeout: "{{ mtrgen_command_seconds }}"
    # The stock patterns take words such as "not found" in an interface's description for an error.
    ansible_terminal_stderr_re:
      - pattern: '(?im)^(% ?(Invalid input|Incomplete command|Ambiguous command)|(% ?|Command )authorization failed)'
  block:
    - name: Read the interfaces (IOS)
      cisco.ios.ios_command:
        commands: [show clock, show interfaces]
      register: mtrgen_interfaces

    # Not all hardware has this command, and the classes can be stated instead.
    - name: Read the queues (IOS)
      cisco.ios.ios_command:
        commands: [show clock, show policy-map interface]
      register: mtrgen_queues
      failed_when: false

    - name: Keep the reading (IOS)
      ansible.builtin.set_fact:
        mtrgen_counters: "{{ mtrgen_counters | default([]) + mtrgen_interfaces.stdout + mtrgen_queues.stdout | default([]) }}"
