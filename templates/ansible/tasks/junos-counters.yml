---
- name: Read the counters (Junos)
  check_mode: false
  vars:
    ansible_connection: ansible.netcommon.netconf
    ansible_network_os: junipernetworks.junos.junos
    ansible_command_timeout: "{{ mtrgen_command_seconds }}"
  block:
    - name: Read the interfaces (Junos)
      junipernetworks.junos.junos_command:
        commands: [show system uptime, show interfaces detail]
      register: mtrgen_interfaces

    # Not all hardware has this command, and the classes can be stated instead.
    - name: Read the queues (Junos)
      junipernetworks.junos.junos_command:
        commands: [show system uptime, show interfaces queue]
      register: mtrgen_queues
      failed_when: false

    - name: Keep the reading (Junos)
      ansible.builtin.set_fact:
        mtrgen_counters: "{{ mtrgen_counters | default([]) + mtrgen_interfaces.stdout + mtrgen_queues.stdout | default([]) }}"
