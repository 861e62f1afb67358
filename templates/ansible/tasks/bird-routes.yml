---
- name: Read the OSPF routes (BIRD)
  ansible.builtin.command:
    argv: "{{ ['python3', '-'] + mtrgen_bird_options + ['routes'] }}"
    stdin: "{{ lookup('ansible.builtin.file', playbook_dir + '/files/bird-tool.py') }}"
  become: true
  register: mtrgen_bird_routes
  check_mode: false
  changed_when: false
  ignore_errors: true
  ignore_unreachable: true
  no_log: true

- name: Keep the two tables (BIRD)
  ansible.builtin.set_fact:
    mtrgen_reading:
      failed: "{{ mtrgen_bird_routes.rc | default(1) != 0 }}"
      stdout: "{{ mtrgen_bird_routes.stdout_lines | default([]) }}"
  no_log: true
