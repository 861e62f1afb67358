---
- name: Read the OSPF routes (BIRD)
  ansible.builtin.command:
    argv: "{{ ['python3', '-'] + mtrgen_bird_options + ['routes'] }}"
    stdin: "{{ lookup('ansible.builtin.file', playbook_dir + '/files/bird-tool.py') }}"
  become: true
  register: mtrgen_reading
  check_mode: false
  changed_when: false
  ignore_errors: true
  ignore_unreachable: true
  no_log: true
