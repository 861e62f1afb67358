---
# The script is piped in, so that reading leaves nothing on the router. It needs no privilege.
- name: Read the counters (BIRD)
  ansible.builtin.command:
    argv: [python3, "-", "{{ inventory_hostname | string }}"]
    stdin: "{{ lookup('ansible.builtin.file', playbook_dir + '/files/bird-counters.py') }}"
  register: mtrgen_interfaces
  check_mode: false
  changed_when: false

- name: Keep the reading (BIRD)
  ansible.builtin.set_fact:
    mtrgen_counters: "{{ mtrgen_counters | default([]) + [mtrgen_interfaces.stdout] }}"
