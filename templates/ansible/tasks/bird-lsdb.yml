---
- name: Read the OSPF database (BIRD)
  ansible.builtin.command:
    argv: [python3, "-", "{{ mtrgen_bird_options[3] }}"]
    stdin: "{{ lookup('ansible.builtin.file', playbook_dir + '/files/bird-lsdb.py') }}"
  become: true
  register: mtrgen_reading
  check_mode: false
  changed_when: false
  ignore_errors: true
  ignore_unreachable: true
  no_log: true
