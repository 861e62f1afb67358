---
# The tool is piped in, so that reading leaves nothing on the router.
- name: Read the config (BIRD)
  ansible.builtin.command:
    argv: "{{ ['python3', '-'] + mtrgen_bird_options + ['show'] }}"
    stdin: "{{ lookup('ansible.builtin.file', playbook_dir + '/files/bird-tool.py') }}"
  become: true
  register: mtrgen_reading
  check_mode: false
  changed_when: false
  ignore_errors: true
  ignore_unreachable: true
  no_log: true
